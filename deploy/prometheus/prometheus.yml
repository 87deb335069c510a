# Merge this into Prometheus's own settings. The rules expect the job to be called `kalor`.

rule_files:
  - kalor.rules.yml

scrape_configs:
  - job_name: kalor
    scrape_interval: 30s
    authorization:
      # From: kalor token create prometheus --role read
      credentials_file: kalor.token
    static_configs:
      - targets: ["127.0.0.1:8080"]
