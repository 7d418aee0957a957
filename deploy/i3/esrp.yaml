# A county's proxy, set up as NENA i3 asks. Put in your own names and addresses, and run
# `esrp check --strict --config esrp.yaml`.
#
# The lines that start with #tls# need files from your ESInet's certificate authority, which cannot be shipped.
# Put those beside this file and take the mark away: until then, SIP and the two web services are not encrypted.

profile: i3
name: esrp.county.example
advertise: esrp.county.example
listen:
  - udp://192.0.2.1:5060
  - tcp://192.0.2.1:5060
#tls#  - tls://192.0.2.1:5061
admin: 127.0.0.1:9090
state-dir: ${STATE_DIRECTORY:-state}

#tls#tls:
#tls#  certificate: esrp.pem
#tls#  key: esrp.key
#tls#  trust: authorities.pem
#tls#  crl: [authorities.crl]

provider:
  name: Example County 911
  contact: sip:noc@county.example

# The border controllers, the state's proxy and the PSAPs.
trusted-peers:
  - 192.0.2.10
  - 192.0.2.11
  - 198.51.100.0/24

# The state's proxy reports the calls that were abandoned before they came here.
upstream: ["sip:esrp.state.example"]

lost:
  servers: [https://ecrf-a.county.example/lost, https://ecrf-b.county.example/lost]

location:
  allow: [lis.county.example, "*.carrier.example"]
  default: {lat: 30.27, lon: -97.74}
  insert-as: body

default-route: sip:sos@backup.state.example

psaps:
  - uri: sip:sos@psap.county.example
    queues:
      - {uri: "sip:floor-a@psap.county.example", capacity: 40}
      - {uri: "sip:floor-b@psap.county.example", capacity: 20}
  - uri: sip:sos@psap.neighbour.example

administrative-numbers:
  "+1 512 555 0142": sip:office@psap.county.example

policy:
  dir: policies
  default-queue: sip:sos@esrp.county.example
#tls#  store: https://policies.county.example/PolicyStore/v1
#tls#  trust: authorities.pem

dequeue:
  listen: 192.0.2.1:8443
#tls#  https: true

logging:
  services: [https://log-a.county.example/Logging, https://log-b.county.example/Logging]
  agency-id: county.example

discrepancies:
  services: [https://reports.county.example/DiscrepancyReports]
  agency-id: county.example
  listen: 192.0.2.1:8444
#tls#  https: true
