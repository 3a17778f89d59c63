# A colony for development: a gateway, two hives and the sample, with keys that are made on first start.
#
#   docker compose up
#   docker compose run --rm client list gateway:7420
#   docker compose --profile monitoring up
#
# docs/operations.md has the rest.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  # Native libraries are unpacked here, and Docker's default is noexec.
  tmpfs: ["/tmp:exec,mode=1777,size=32m"]
  mem_limit: 768m
  memswap_limit: 768m

x-app: &app
  <<: *confined
  depends_on:
    keys: { condition: service_completed_successfully }
  environment:
    SPRING_CONFIG_IMPORT: /etc/tightbeam/application.yaml
    JAVA_OPTS: ${CONTAINER_JAVA_OPTS:-}
  restart: on-failure
  # Calls may drain for 25 s, and then workers for as long again.
  stop_grace_period: 65s

x-hive: &hive
  <<: *app
  volumes:
    - ./docker/hive.yaml:/etc/tightbeam/application.yaml:ro,z
    - hive-keys:/keys/hive:ro
    - certificates:/keys/certificates:ro

# The colony's images are built here and never pulled, since a registry's "tightbeam" is someone else's.
services:
  keys:
    <<: *confined
    image: ${IMAGE_PREFIX:-tightbeam}/cli:${IMAGE_TAG:-dev}
    pull_policy: never
    build: { context: ., target: cli, args: &build-args [BASE_IMAGE, BUILD_IMAGE, JARS] }
    entrypoint: [make-keys]
    network_mode: none
    volumes:
      - authorities:/keys/authorities
      - certificates:/keys/certificates
      - gateway-keys:/keys/gateway
      - hive-keys:/keys/hive
      - client-keys:/keys/client

  gateway:
    <<: *app
    image: ${IMAGE_PREFIX:-tightbeam}/cluster:${IMAGE_TAG:-dev}
    pull_policy: never
    build: { context: ., target: cluster, args: *build-args }
    ports:
      - 127.0.0.1:${GATEWAY_PORT:-7420}:7420
      - 127.0.0.1:${GATEWAY_HTTP_PORT:-8080}:8080
    volumes:
      - ./docker/gateway.yaml:/etc/tightbeam/application.yaml:ro,z
      - gateway-keys:/keys/gateway:ro
      - certificates:/keys/certificates:ro

  hive:
    <<: *hive
    image: ${IMAGE_PREFIX:-tightbeam}/payments-hive:${IMAGE_TAG:-dev}
    pull_policy: never
    build: { context: ., target: payments-hive, args: *build-args }
    deploy: { replicas: 2 }

  sample:
    <<: *hive
    image: ${IMAGE_PREFIX:-tightbeam}/sample:${IMAGE_TAG:-dev}
    pull_policy: never
    build: { context: ., target: sample, args: *build-args }

  # The command line, with the client's keys added to whatever it is given.
  client:
    <<: *confined
    profiles: [client]
    image: ${IMAGE_PREFIX:-tightbeam}/cli:${IMAGE_TAG:-dev}
    pull_policy: never
    entrypoint:
      - bash
      - -c
      - >-
        exec tightbeam "$$@" --strict --cert client/client.pem --key client/client.key
        --trust certificates/gateways-ca.pem --trust certificates/hives-ca.pem
      - client
    command: [list, "gateway:7420"]
    volumes:
      - client-keys:/keys/client:ro
      - certificates:/keys/certificates:ro

  prometheus:
    <<: *confined
    profiles: [monitoring]
    image: ${PROMETHEUS_IMAGE:-docker.io/prom/prometheus:v3.5.0}
    command: [--config.file=/etc/prometheus/prometheus.yaml, --storage.tsdb.path=/prometheus]
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
    volumes:
      - ./monitoring/prometheus.yaml:/etc/prometheus/prometheus.yaml:ro,z
      - ./helm/tightbeam/monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro,z
      - prometheus:/prometheus

  grafana:
    profiles: [monitoring]
    image: ${GRAFANA_IMAGE:-docker.io/grafana/grafana:12.1.0}
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/tightbeam.json
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    volumes:
      - ./monitoring/grafana-datasource.yaml:/etc/grafana/provisioning/datasources/tightbeam.yaml:ro,z
      - ./monitoring/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/tightbeam.yaml:ro,z
      - ./helm/tightbeam/monitoring/dashboard.json:/etc/grafana/dashboards/tightbeam.json:ro,z

volumes:
  # The CAs' own keys. Only the service "keys" mounts it.
  authorities:
  certificates:
  gateway-keys:
  hive-keys:
  client-keys:
  prometheus:
