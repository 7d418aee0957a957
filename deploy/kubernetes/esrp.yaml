# The configuration of every node. The variables come from proxy.yaml.
name: esrp.county.example
advertise: esrp.county.example
listen:
  - udp://${NODE_IP}:5060
  - tcp://${NODE_IP}:5060
admin: ${NODE_IP}:9090
admin-token: ${ADMIN_TOKEN}
signing-key: ${SIGNING_KEY}
state-dir: /var/lib/esrp
lanes: 2
default-route: sip:fallback@psap.example
lost:
  servers: [https://ecrf.example/lost]
cluster:
  redis: redis://:${VALKEY_PASSWORD}@esrp-valkey:6379
  node: ${POD_NAME}
