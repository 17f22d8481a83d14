// What hosts accept as the names and numbers of accounts and groups.
import { fold } from "@/lib/base/normalize";

const NAME_LENGTH = 32;
export const POSIX_NAME = /^[a-z_][a-z0-9_.-]{0,31}$/;

/** Hosts grant rights by these names, or have an account or a group of their own that would be confused with ours. */
const RESERVED = `root toor sudo sudoers wheel admin adm operator staff users shadow nobody nogroup nfsnobody
   docker podman lxd incus incus-admin libvirt libvirt-qemu kvm microk8s
   daemon bin sys sync shutdown halt games man lp lpadmin mail news uucp proxy backup list irc ftp www-data apache nginx
   disk kmem mem tty dialout cdrom floppy tape audio video render input plugdev netdev src utmp crontab sasl ssl-cert
   ssh _ssh sshd ssh_keys _apt dbus messagebus polkitd syslog sssd nslcd munge slurm postgres mysql`.split(/\s+/);

/** PostgreSQL reads this and `POSIX_NAME` alike. */
export const RESERVED_NAME = new RegExp(`^(${RESERVED.join("|")}|systemd-.*)$`);

export const isReservedPosixName = (name: string): boolean => RESERVED_NAME.test(name);

export const isFitPosixName = (name: string): boolean => POSIX_NAME.test(name) && !isReservedPosixName(name);

export const DEFAULT_SHELL = "/bin/bash";

export const LOWEST_NUMBER = 1000;

/** 65534 is “nobody”, 65535 is −1 in sixteen bits, and some programs read a number from 2³¹ as negative. */
export const isFitPosixNumber = (number: number): boolean =>
  Number.isInteger(number) && number >= LOWEST_NUMBER && number < 2 ** 31 && number !== 65534 && number !== 65535;

/** A colon or a line break would end the field of a passwd file. */
export const isFitPosixPath = (path: string): boolean => /^\/[^:\p{Cc}]{0,254}$/u.test(path);

/** The nearest that a POSIX name comes to these words. It may be a reserved one. */
function posixNameFrom(words: string): string {
  const plain = fold(words)
    .replaceAll("'", "")
    .replace(/[^a-z0-9_.-]+/g, "-")
    .replace(/^[.-]+|-+$/g, "");
  return (plain ? plain.replace(/^(?=\d)/, "g") : "group").slice(0, NAME_LENGTH);
}

/** The names to try for the group at this path, best first: its own, then with its folder's, then with a number. */
export function posixNamesFor(path: string, wanted?: string): string[] {
  const parts = path.split(":");
  const own = wanted ?? posixNameFrom(parts.at(-1) ?? "");
  const longer = parts.length > 1 ? posixNameFrom(`${parts.at(-2)}-${own}`) : own;
  const numbered = [2, 3, 4, 5, 6, 7, 8, 9].map((number) => `${longer.slice(0, NAME_LENGTH - 2)}-${number}`);
  return [...new Set([own, longer, ...numbered])];
}

/** Whether hosts could know the person by name. */
export const hasFitUsername = ({ username }: { username: string | null }): boolean =>
  username !== null && isFitPosixName(username);

/**
 * A number that a person or a group has, or once had. `shared` is a primary group that is not the person's alone, and
 * only keeps the number from being given out.
 */
export type Claim = { number: number; kind: "uid" | "gid" | "shared"; holderId: number };
