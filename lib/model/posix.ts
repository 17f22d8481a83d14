const POSIX_NAME = /^[a-z_][a-z0-9_.-]{0,31}$/;

/** Hosts grant rights by these names. */
const RESERVED = new Set(["root", "sudo", "wheel", "docker"]);

export const isFitPosixName = (name: string): boolean => POSIX_NAME.test(name) && !RESERVED.has(name);

export const DEFAULT_SHELL = "/bin/bash";
