import type { SshdService } from "../bootstrap/sshd";
import { sh } from "../shell";

export const sshdService: SshdService = {
  // Started with the template's configuration first, so that it runs whatever becomes of ours.
  prepare: sh`
    sysrc sshd_enable=YES
    service sshd status || service sshd start
  `,
  // sshd forks before it binds, so starting it succeeds even where it then gives up.
  restart: sh`service sshd restart && sleep 1 && service sshd status`,
};

/** `pw lock` and a nologin shell would also break `sudo -i`, root's keys and its crontab. */
export const lockRoot = sh`pw usermod root -w no`;

export const changeShell = sh`pw usermod "$user" -s "$shell"`;
