import type { SshdService } from "../bootstrap/sshd";
import type { GuestSettings } from "../settings";
import { sh } from "../shell";
import type { Distribution } from "./distribution";

/** Newer Ubuntu listens through ssh.socket, whose addresses a generator takes from sshd_config at each reload. */
export function sshdService({ sshd = {} }: GuestSettings, distribution: Distribution): SshdService {
  const { port = 22, listenOn = [] } = sshd;
  const service = `${distribution.sshdUnit}.service`;
  const socket = `${distribution.sshdUnit}.socket`;
  const awaitAddresses = sh`
    mkdir -p /etc/systemd/system/${service}.d
    printf '%s\n' '[Unit]' Wants=network-online.target After=network-online.target \
      >/etc/systemd/system/${service}.d/bootstrap.conf
  `;
  return {
    prepare: sh`
      systemctl -q is-enabled ${socket} || systemctl -q is-enabled ${service} || systemctl enable --now ${service}
      mkdir -p /run/sshd
      ${port !== 22 && distribution.openPort?.(port)}
      ${listenOn.length > 0 && awaitAddresses}
    `,
    restart: sh`
      systemctl daemon-reload
      if systemctl -q is-enabled ${socket}; then
        systemctl stop ${service} && systemctl restart ${socket} && systemctl start ${service}
      else
        systemctl restart ${service}
      fi
    `,
  };
}

/** Unlike `passwd -l`, this leaves no hash from the template behind. */
export const lockRoot = sh`usermod -p '!*' root`;

export const changeShell = sh`usermod -s "$shell" "$user"`;
