"""Asks the cloud-init that is installed here about guests. Runs inside a Debian root; JSON in, JSON out."""

import base64
import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile

import yaml
from cloudinit import distros, user_data
from cloudinit.config import schema
from cloudinit.net import netplan, network_manager, network_state, sysconfig


def schema_errors(config, **options):
    try:
        schema.validate_cloudconfig_schema(config, strict=True, **options)
    except schema.SchemaValidationError as error:
        return [str(error)]
    return []


def files_under(folder):
    paths = (os.path.join(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return {os.path.relpath(path, folder): open(path).read() for path in paths if not os.path.islink(path)}


def render(network, renderer, target):
    copy = json.loads(json.dumps(network))
    state = network_state.parse_net_config_data(copy, skip_broken=False, renderer=renderer)
    renderer.render_network_state(network_state=state, target=target)


def render_netplan(network, folder):
    # Newer releases write to /etc/netplan whatever the target.
    render(network, netplan.Renderer({"postcmds": False, "clean_default": False, "features": []}), "/")
    os.makedirs(f"{folder}/etc/netplan")
    os.chmod(shutil.move("/etc/netplan/50-cloud-init.yaml", f"{folder}/etc/netplan"), 0o600)
    # What `netplan generate` runs, without its reloading of udev and systemd.
    generator = next(filter(os.path.exists, ["/usr/libexec/netplan/generate", "/lib/netplan/generate"]))
    subprocess.run([generator, "--root-dir", folder], check=True, stdout=sys.stderr)


def rendered_files(network, name):
    with tempfile.TemporaryDirectory() as folder:
        if name == "netplan":
            render_netplan(network, folder)
        elif name == "network-manager":
            render(network, network_manager.Renderer({}), folder)
        else:
            render(network, sysconfig.Renderer(distros.fetch("rhel").renderer_configs["sysconfig"]), folder)
        return files_under(folder)


def examine(guest):
    message = user_data.convert_string(gzip.decompress(base64.b64decode(guest["userData"])))
    parts = [part for part in message.walk() if not part.is_multipart()]
    config = yaml.safe_load(parts[0].get_payload(decode=True))
    network = json.loads(guest["metadata"])["network"]
    errors = schema_errors(config)
    if guest["renderers"] and hasattr(schema, "SchemaType"):
        kind = schema.SchemaType[f"NETWORK_CONFIG_V{network['version']}"]
        errors += schema_errors({"network": network}, schema=schema.get_schema(kind))
    return {
        "parts": [
            {"contentType": part.get_content_type(), "filename": part.get_filename(), "content": part.get_payload()}
            for part in parts
        ],
        "cloudConfig": config,
        "errors": errors,
        "rendered": {name: rendered_files(network, name) for name in guest["renderers"]},
    }


json.dump([examine(guest) for guest in json.load(sys.stdin)], sys.stdout)
