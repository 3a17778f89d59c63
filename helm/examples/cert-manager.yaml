# cert-manager makes three CAs and every key, of the profile "standard".
keys:
  certManager:
    enabled: true
    clients: [shop]

defaults:
  config: { tightbeam.strict: true }

gateway:
  image: { repository: registry.example/tightbeam/cluster }

hives:
  payments:
    image: { repository: registry.example/tightbeam/payments-hive }
