#!/usr/bin/env bash
# Fetches Debian's SSSD, nslcd, LDAP tools, slapd and MariaDB, as root. They are unpacked and not installed, since
# installing would start servers, and change how this machine looks its own users up.
set -euo pipefail
folder="${TMPDIR:-/tmp}/muster-peers"
packages=(sssd-ldap sssd-common libnss-sss nslcd libnss-ldapd ldap-utils slapd mariadb-server-core mariadb-client-core mariadb-server)

apt-get update -qq
rm -rf "$folder"
mkdir -p "$folder/debs" "$folder/root/lib"
cd "$folder/debs"
mapfile -t missing < <(apt-get install --simulate --no-install-recommends "${packages[@]}" | awk '/^Inst/ { print $2 }')
apt-get download -qq -o APT::Sandbox::User=root "${packages[@]}" "${missing[@]}"
for package in *.deb; do dpkg --extract "$package" ../root; done
cp -a ../root/lib ../root/usr
