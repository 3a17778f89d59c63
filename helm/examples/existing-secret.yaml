# Two groups of hives, with keys in a Secret that you made.
keys:
  existingSecret: colony-keys

defaults:
  config: { tightbeam.strict: true }

gateway:
  image: { repository: registry.example/tightbeam/cluster }

hives:
  payments:
    image: { repository: registry.example/tightbeam/payments-hive }
    identity: bank
  sample:
    image: { repository: registry.example/tightbeam/sample }
    # It serves payments too, so it needs the key that they are encrypted to.
    identity: bank
    replicas: 1
