#!/bin/sh
# What an operator does with the package. debian.mjs runs this in a freshly booted Debian, and nowhere else.
set -eu
cd /trial
export DEBIAN_FRONTEND=noninteractive
CONFIG=/etc/plumewatch/plumewatch.yaml
trap '[ $? = 0 ] || journalctl --no-pager -n 60 -u "plumewatch*"' EXIT

step() { printf '\n== %s\n' "$*"; }
refused() { if "$@"; then echo "This should have failed: $*" && exit 1; fi; }
station() { plumewatch "$@" --config "$CONFIG"; }
apt() { apt-get --yes -qq -o Dpkg::Use-Pty=0 "$@"; }
pid_of() { systemctl show --property MainPID --value "$1"; }
inspections() { station export 2>/dev/null | grep ,sampled,; }

step "Install, with no Node on the system"
refused command -v node
apt install ./plumewatch_*+1_*.deb
plumewatch --version
id plumewatch
refused systemctl is-active plumewatch

step "Set up and start the station and a simulated drone"
station init --station pier --lat 54.473 --lon 12.502
refused station init --lat 1 --lon 1
sed -i 's/speedMps: 25/speedMps: 50/; s/dwellS: 120/dwellS: 10/' "$CONFIG"
runuser -u plumewatch -- plumewatch check --config "$CONFIG" --wait 1
systemctl enable --now plumewatch plumewatch-drone@d1

step "Play a log into it, until a ship is inspected"
plumewatch play sample.log --config "$CONFIG" &
until [ -n "$(inspections)" ]; do sleep 10; done
station status
inspections >before.csv
cat before.csv
[ "$(systemctl show --property NRestarts --value plumewatch)" = 0 ]

step "Reload"
before=$(pid_of plumewatch)
sed -i 's/maxWindMps: 12/maxWindMps: 11/' "$CONFIG"
systemctl reload plumewatch
journalctl --no-pager -o cat -u plumewatch | grep maxWindMps
[ "$(pid_of plumewatch)" = "$before" ]

step "Upgrade, while it runs"
md5sum "$CONFIG" /var/lib/plumewatch/plumewatch.db-token >kept.md5
drone=$(pid_of plumewatch-drone@d1)
apt install ./plumewatch_*+2_*.deb
dpkg-query --show plumewatch
systemctl is-active plumewatch
[ "$(pid_of plumewatch)" != "$before" ]
[ "$(pid_of plumewatch-drone@d1)" = "$drone" ]
md5sum --check kept.md5
inspections | grep -Fx -f before.csv
station status
kill $!
[ -z "$(dpkg --verify plumewatch | grep -v " c $CONFIG")" ]

step "Replay a log, as an ordinary user"
runuser -u nobody -- plumewatch replay sample.log --report /tmp/replay.html >replay.txt
head -n 12 replay.txt
grep -q OpenStreetMap /tmp/replay.html

step "Remove, and purge"
apt remove plumewatch
refused systemctl is-active plumewatch plumewatch-drone@d1
md5sum --check kept.md5
apt purge plumewatch
refused ls -d "$CONFIG"
refused ls -d /usr/lib/plumewatch
ls -l /var/lib/plumewatch/plumewatch.db

step "Every step passed"
