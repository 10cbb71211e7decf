#!/usr/bin/env bash
# Installs Debian's Slurm for the tests, without starting or enabling any of its services.
set -euo pipefail

packages=(slurmctld slurmd slurm-client iproute2)
if dpkg --status "${packages[@]}" >/dev/null 2>&1; then
    exit 0
fi
[[ $EUID -eq 0 ]] || exec sudo "$0"

new_services=()
for service in munge slurmctld slurmd; do
    dpkg --status "$service" >/dev/null 2>&1 || new_services+=("$service")
done

# A package asks this program before it starts a service, and 101 means no.
policy=/usr/sbin/policy-rc.d
answer=0
"$policy" slurmd start >/dev/null 2>&1 || answer=$?
if ((answer != 101)); then
    if [[ -e $policy ]]; then
        mv "$policy" "$policy.before-slurm"
        trap 'mv "$policy.before-slurm" "$policy"' EXIT
    else
        trap 'rm -f "$policy"' EXIT
    fi
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"
fi

export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
if [[ -d /run/systemd/system && ${#new_services[@]} -gt 0 ]]; then
    systemctl disable --quiet "${new_services[@]}"
fi
