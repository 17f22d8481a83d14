import { expect, test } from "vitest";
import { KEYS, PRINTS, SHORT_RSA_KEY } from "@/lib/testing/ssh-keys";
import { checkSshKey, readSshKey } from "./ssh-key";

test.each(Object.keys(KEYS))("a key of type %s is taken, and known as OpenSSH knows it", (name) => {
  const { type, fingerprint, comment } = readSshKey(checkSshKey(` ${KEYS[name].replace(" ", "\t ")}\r\n`));
  expect([`${type} ${fingerprint}`, comment]).toEqual([PRINTS[name], "ada@example.org"]);
});

const reworked = (line, edit) => {
  const [type, encoded] = line.split(" ");
  return `${type} ${edit(Buffer.from(encoded, "base64")).toString("base64")}`;
};

test.each([
  ["a private key", "-----BEGIN OPENSSH PRIVATE KEY-----\nhush\n-----END OPENSSH PRIVATE KEY-----", /private key/],
  ["PuTTY's private key", "PuTTY-User-Key-File-3: ssh-ed25519\nhush", /private key/],
  ["another form", "---- BEGIN SSH2 PUBLIC KEY ----\nhush", /ssh-keygen -i/],
  ["options", `command="hush now",no-pty ${KEYS.ed25519}`, /no options/],
  ["two lines", `${KEYS.ed25519}\n${KEYS.rsa}`, /one line/],
  ["a short RSA key", SHORT_RSA_KEY, /1024 bits/],
  ["DSA", "ssh-dss AAAA", /DSA/],
  ["a certificate", "ssh-ed25519-cert-v01@openssh.com AAAA", /certificate/],
  ["a password", "hush", /not an SSH public key/],
  ["another type's body", KEYS.rsa.replace("ssh-rsa", "ssh-ed25519"), /damaged/],
  ["a stray character", KEYS.ed25519.replace("AAAA", "AA*AA"), /damaged/],
  ["bytes after the key", reworked(KEYS.ed25519, (blob) => Buffer.concat([blob, Buffer.alloc(4)])), /damaged/],
  ["a point off the curve", reworked(KEYS.ecdsa256, (blob) => blob.fill(7, blob.length - 8)), /damaged/],
  ["a control character", `${KEYS.ed25519}\u001b[2J`, /control character/],
])("%s is refused, and not quoted", (_, line, message) => {
  expect(() => checkSshKey(line)).toThrow(message);
  expect(() => checkSshKey(line)).not.toThrow(/hush/);
});

test("a key that is cut short anywhere is refused", () => {
  for (const line of Object.values(KEYS))
    for (let length = 0; length < Buffer.from(line.split(" ")[1], "base64").length; length++)
      expect(() => checkSshKey(reworked(line, (blob) => blob.subarray(0, length)))).toThrow(/damaged/);
});
