# Runs Demo against a sample that is already listening, and then exits.
tightbeam:
  server:
    enabled: false
  clients:
    sample:
      address: 127.0.0.1:7420
      deadline: 10s

logging:
  level:
    root: warn
