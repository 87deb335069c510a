# The daemon alone. It takes its Postgres from DATABASE_URL: see docker-compose.yml and docs/containers.md.

FROM rust:1.95-slim-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock ./
COPY cases cases
COPY migrations migrations
COPY crates crates
RUN cargo build --locked --release -p kalor

FROM debian:bookworm-slim
# The certificates are for webhooks and mail servers.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin kalor
COPY --from=build /source/target/release/kalor /usr/local/bin/kalor
COPY LICENSE /usr/share/doc/kalor/LICENSE
# With an empty KALOR_CONFIG, the plant is set up in the browser and kept in the database.
ENV KALOR_CONFIG=/etc/kalor/plant.toml \
    KALOR_LISTEN=0.0.0.0:8080 \
    KALOR_LOG_FORMAT=json \
    TMPDIR=/var/tmp
# Uploads wait here until they are read, so the rest can be read-only.
VOLUME /var/tmp
USER 10001:10001
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s CMD ["kalor", "probe"]
ENTRYPOINT ["kalor"]
CMD ["serve"]
