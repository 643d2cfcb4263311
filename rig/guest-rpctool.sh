#!/bin/sh
# Installs a stand-in for VMware's tool, which answers from a tar archive on the first virtio disk.
# Only for test images: netbox-vsphere image build ... --script rig/guest-rpctool.sh --keep-disk
set -eu
target=${1:-/usr/bin/vmware-rpctool}
cat >"$target" <<'END'
#!/bin/sh
set -- $*
[ "$1" = info-get ] || exit 0
for disk in /dev/vda /dev/vtbd0; do
  [ -e "$disk" ] && tar -xOf "$disk" "$2" 2>/dev/null && exit 0
done
echo "No value found" >&2
exit 1
END
chmod 755 "$target"
