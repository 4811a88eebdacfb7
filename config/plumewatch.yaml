# A plumewatch station. Only `bases` and `drones` are required. docs/configuration.md lists every key.
# Relative paths start from this file's folder. After an edit, run `plumewatch check`.

# The id is part of every MQTT topic: plumewatch/v1/<id>/...
station:
  id: station

# Where drones take off and land, in WGS84 degrees. South and west are negative.
bases:
  - { id: b1, lat: 54.473, lon: 12.502 } # an example, on the Baltic: put in your own

# Where ships may be inspected: a circle round each base, or the path of a GeoJSON file of polygons.
area:
  radiusKm: 20

# These figures are assumptions. Put in what your aircraft really does with its sensor on board.
#   speedMps     cruise speed through the air
#   enduranceS   flight time on a full battery
#   reserveS     the part of it that no order may use
#   turnaroundS  from landing until it can launch again
# Plans also allow for takeOffS, climbMps, descentMps, accelerationMps2 and landingS: see docs/configuration.md.
drones:
  - { id: d1, base: b1, speedMps: 25, enduranceS: 2400, reserveS: 300, turnaroundS: 300 }

inspection:
  dwellS: 120 # the most time alongside each ship
  minSpeedKn: 3 # slower ships are left alone
  shipTypes: commercial # or merchant, any, or a list of AIS type codes
  priority: risk # or equal: each ship is worth the same, once

sulphur:
  limitPercent: 0.1 # 0.1 in an Emission Control Area, 0.5 elsewhere

safety:
  # keepOut: zones.json   # GeoJSON, ED-269 or ED-318
  # hours: { daylight: true }
  # radioRangeKm: 15
  maxWindMps: 12

# Where AIS comes from. docs/configuration.md has every kind.
sources:
  # - { type: serial, path: /dev/ttyUSB0, baudRate: 38400 }
  # - { type: tcp, host: 192.168.1.20, port: 4001 }
  - { type: udp, host: 127.0.0.1, port: 10110 }

# With no url, the station runs a broker of its own on 127.0.0.1:1883. docs/security.md shows how to
# open that to drones on the network, and how to set up Mosquitto.
mqtt:
  # url: mqtt://127.0.0.1:1883
  # password: { env: PLUMEWATCH_MQTT_PASSWORD }

database:
  path: plumewatch.db
  keepDays: 14 # of plans and orders; inspections are kept for ever
  maxBytes: 250000000

planning:
  schedule: "*/10 * * * * *" # cron, seconds first
  launch: auto # or approve: each launch waits for a person

# The console, /healthz and /metrics.
http:
  host: 127.0.0.1
  # port: 8080
  # tls: { cert: console.pem, key: console.key } # for HTTPS

log:
  level: info
