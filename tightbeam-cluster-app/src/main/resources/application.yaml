spring:
  application.name: tightbeam-cluster-app
  main.banner-mode: "off"
  servlet.multipart.enabled: false
  web.resources.cache:
    # Every build gives its files the same date, so a browser could not tell a new page from the old.
    use-last-modified: false
    cachecontrol.no-cache: true

tightbeam:
  cluster.enabled: true

# HTTP has no authentication, so it stays on loopback until an operator opens it.
server:
  address: 127.0.0.1
  port: 8080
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
