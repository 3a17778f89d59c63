# The gateway of docker-compose.yml.
tightbeam:
  strict: true
  identity: { certificate: /keys/gateway/gateway.pem, private-key: /keys/gateway/gateway.key }
  trust-stores:
    hives: { certificates: /keys/certificates/hives-ca.pem }
    clients: { certificates: /keys/certificates/clients-ca.pem }
  server: { trust-store: clients, schema: true }
  cluster: { trust-store: hives }
