spring:
  application:
    name: sample-servlet-app
  main:
    banner-mode: "off"

tightbeam:
  server:
    default-servlet: echo
    schema: true
  servlets:
    calc:
      rate-limit: { calls: 100000, period: 1s }
  workers:
    tally:
      queue-capacity: 4096
