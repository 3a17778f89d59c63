spring:
  application.name: tightbeam-hive-app
  main.banner-mode: "off"
  servlet.multipart.enabled: false
  web.resources.add-mappings: false
  data.redis:
    repositories.enabled: false
    # Health would otherwise wait a minute for a Redis that is silent.
    timeout: 2s
    connect-timeout: 2s

tightbeam:
  # Not the gateway's ports, so that both run on one machine as they are.
  server.port: 7421
  hive.enabled: true

# HTTP has no authentication, so it stays on loopback until an operator opens it.
server:
  address: 127.0.0.1
  port: 8081
  tomcat.threads: { min-spare: 2, max: 16 }

management:
  endpoints:
    access.default: read-only
    web.exposure.include: health, prometheus, tightbeam
  endpoint.health:
    probes.enabled: true
    show-components: always
  # Nothing is written to disk, so a full one is no reason to take the process out of service.
  health.diskspace.enabled: false
