# Check this file with `esrp check --config FILE`. Every key is in docs/configuration.md.
# Paths are relative to this file, and ${NAME} reads the environment.

# Where a call goes when nothing better is known. Replace it with a PSAP that always answers.
default-route: sip:fallback@127.0.0.1:5080

# This element's identity.
#name: esrp.county.example

# Where SIP is received. Put this machine's address here to take calls from others.
listen:
  - udp://127.0.0.1:5060
  - tcp://127.0.0.1:5060

# The host that callers and PSAPs reach, if it is not the address above.
#advertise: esrp.county.example

# The console, the API, /metrics, /health and /ready.
admin: 127.0.0.1:9090

# Cached mappings, keys, calls in progress and call records. systemd sets the variable to /var/lib/esrp.
state-dir: ${STATE_DIRECTORY:-../state}

# From a location to a PSAP: ECRFs, a GeoJSON file of areas, or both.
#lost:
#  servers: [https://ecrf-a.example/lost, https://ecrf-b.example/lost]
#  boundaries: areas.geojson

# For calls that bring no usable location, or only a reference to one.
#location:
#  lis: https://lis.example/held
#  allow: [lis.example, "*.carrier.example"]
#  default: {lat: 30.27, lon: -97.74}

# Senders whose Route and callbacks are believed: addresses, ranges or TLS certificate names.
#trusted-peers: [192.0.2.10]

# A PSAP needs an entry only if it has several queues, or a limit.
#psaps:
#  - uri: sip:sos@county.example
#    queues:
#      - {uri: "sip:floor-a@county.example", capacity: 40}
#      - {uri: "sip:overflow@state.example", tier: 2}

# For tls:// listeners, and as the client certificate.
#tls:
#  certificate: esrp.pem
#  key: esrp.key
#  trust: authorities.pem
