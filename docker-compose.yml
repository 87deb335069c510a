# Kalor and its Postgres. With the plant file in plant/plant.toml:
#
#   (umask 077; echo "KALOR_DB_PASSWORD=$(openssl rand -hex 24)" > .env)
#   docker compose run --rm kalor token create chief --role admin
#   docker compose up -d
#
# The profile `citus` is two daemons on a coordinator and two workers. See docs/containers.md.

x-password: &password ${KALOR_DB_PASSWORD:?choose a password for Postgres and put it in .env}

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-kalor: &kalor
  <<: *service
  build: .
  # The folder and not the file, which an editor would replace where the container cannot see it.
  volumes:
    - ${KALOR_PLANT_DIR:-./plant}:/etc/kalor:ro
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # A stop waits up to 30 s for requests, and as long again for the scheduler.
  stop_grace_period: 70s

x-postgres: &postgres
  <<: *service
  environment:
    POSTGRES_USER: kalor
    POSTGRES_PASSWORD: *password
    POSTGRES_INITDB_ARGS: --data-checksums --encoding=UTF8 --locale=C
  shm_size: 256m
  stop_grace_period: 2m
  healthcheck:
    # By TCP, because the server that sets up a new volume listens on its socket only.
    test: [CMD, pg_isready, --host=127.0.0.1, --username=kalor]
    interval: 5s
    start_period: 2m

x-citus-node: &citus-node
  <<: *postgres
  image: &citus-image citusdata/citus:13.2.0
  profiles: [citus]

x-citus-kalor: &citus-kalor
  <<: *kalor
  profiles: [citus]
  environment:
    # Citus makes itself a certificate of a version that Kalor cannot read. This link stays inside the host.
    DATABASE_URL: postgres://kalor@coordinator/kalor?sslmode=disable
    PGPASSWORD: *password
  depends_on:
    distribute: {condition: service_completed_successfully}

services:
  kalor:
    <<: *kalor
    environment:
      DATABASE_URL: postgres://kalor@postgres/kalor
      PGPASSWORD: *password
    ports: ["${KALOR_BIND:-127.0.0.1}:${KALOR_PORT:-8080}:8080"]
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    <<: *postgres
    image: postgres:17-bookworm
    volumes: ["postgres:/var/lib/postgresql/data"]

  fleet-1:
    <<: *citus-kalor
    ports: ["${KALOR_BIND:-127.0.0.1}:8081:8080"]

  fleet-2:
    <<: *citus-kalor
    ports: ["${KALOR_BIND:-127.0.0.1}:8082:8080"]

  distribute:
    <<: *citus-kalor
    command: [distribute]
    restart: "no"
    healthcheck: {disable: true}
    depends_on:
      join-workers: {condition: service_completed_successfully}

  join-workers:
    image: *citus-image
    profiles: [citus]
    entrypoint: [sh, /join-workers, coordinator, worker-1, worker-2]
    environment:
      PGUSER: kalor
      PGPASSWORD: *password
    volumes: ["./deploy/join-workers:/join-workers:ro"]
    healthcheck: {disable: true}
    depends_on:
      coordinator: {condition: service_healthy}
      worker-1: {condition: service_healthy}
      worker-2: {condition: service_healthy}

  coordinator:
    <<: *citus-node
    volumes: ["coordinator:/var/lib/postgresql/data"]

  worker-1:
    <<: *citus-node
    volumes: ["worker-1:/var/lib/postgresql/data"]

  worker-2:
    <<: *citus-node
    volumes: ["worker-2:/var/lib/postgresql/data"]

volumes:
  postgres:
  coordinator:
  worker-1:
  worker-2:
