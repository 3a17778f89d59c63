# The hives and the sample of docker-compose.yml. All serve payments, so all hold the key that payments are encrypted to.
tightbeam:
  strict: true
  identity: { certificate: /keys/hive/bank.pem, private-key: /keys/hive/bank.key }
  trust-stores:
    gateways: { certificates: /keys/certificates/gateways-ca.pem }
    clients: { certificates: /keys/certificates/clients-ca.pem }
  server: { trust-store: clients, schema: true }
  hive: { clusters: "gateway:7420", trust-store: gateways }
