# Outside clients with their own CA, autoscaling, Redis and the Prometheus Operator.
profile: high
imagePullSecrets: [{ name: registry }]

keys:
  certManager:
    enabled: true
    issuers:
      clients: { name: partners, kind: ClusterIssuer }
  trust:
    clients: { configMap: partner-cas, key: ca.pem }

defaults:
  image: { tag: "1.4" }
  config: { tightbeam.strict: true }
  autoscaling: { enabled: true }
  resources:
    requests: { cpu: 1 }
    limits: { memory: 1.5Gi }
  nodeSelector: { kubernetes.io/os: linux }

gateway:
  image: { repository: registry.example/tightbeam/cluster }
  dnsNames: [pay.example.com]
  service: { type: LoadBalancer, port: 443 }

hives:
  payments:
    image: { repository: registry.example/payments }
    drainSeconds: 60
    autoscaling: { minReplicas: 3, maxReplicas: 30 }
    disruptionBudget: { maxUnavailable: 25% }
    config:
      tightbeam.hive.scaling: { concurrency: 50 }
      tightbeam.server.replay-capacity: 2000000
    env:
      - name: SPRING_DATASOURCE_PASSWORD
        valueFrom: { secretKeyRef: { name: ledger, key: password } }
  reports:
    image: { repository: registry.example/reports }
    replicas: 1
    autoscaling: { enabled: false }
    disruptionBudget: { enabled: false }
    tolerations: [{ key: batch, operator: Exists }]

redis:
  address: redis.data.svc:6379
  tls: true
  existingSecret: redis

networkPolicy:
  clients:
    - ipBlock: { cidr: 0.0.0.0/0 }
  monitoring:
    - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } }

monitoring:
  serviceMonitor: { enabled: true, labels: { release: prometheus } }
  prometheusRule: { enabled: true, labels: { release: prometheus } }
  dashboard: { enabled: true }
