// One line of an authorized_keys file, without options. The encodings are those of RFC 4253, 5656 and 8709.
import { createHash, createPublicKey } from "node:crypto";
import { refuse } from "./problems";
import { checkText } from "./values";

export const MOST_SSH_KEYS = 50;

const LONGEST_LINE = 8192;
const RSA_BITS = { least: 2048, most: 16384 };
const CURVE_BYTES: Record<string, number> = { nistp256: 32, nistp384: 48, nistp521: 66 };

function bad(reason: string): never {
  return refuse("sshKey.invalid", { reason }, "sshKeys");
}

/** Says whether the parts that follow a key's type are a whole key of that type. */
type Check = (parts: Buffer[]) => boolean;

const isEd25519: Check = (parts) => parts.length === 1 && parts[0]?.length === 32;

const isEcdsa =
  (curve: string): Check =>
  ([name, point, ...rest]) => {
    const size = CURVE_BYTES[curve] ?? 0;
    if (rest.length > 0 || name?.toString() !== curve || point?.length !== 1 + 2 * size || point[0] !== 4) return false;
    const [x, y] = [1, 1 + size].map((start) => point.toString("base64url", start, start + size));
    try {
      return !!createPublicKey({ format: "jwk", key: { kty: "EC", crv: `P-${curve.slice(-3)}`, x, y } });
    } catch {
      // The point is not on the curve.
      return false;
    }
  };

/** Zero for what is not a positive, odd number. */
function bitsOfOdd(number: Buffer | undefined): number {
  if (!number || (number[0] ?? 0) > 127 || (number.at(-1) ?? 0) % 2 === 0) return 0;
  return BigInt(`0x${number.toString("hex")}`).toString(2).length;
}

const isRsa: Check = ([exponent, modulus, ...rest]) => {
  const bits = bitsOfOdd(modulus);
  if (rest.length > 0 || bitsOfOdd(exponent) < 2 || bits === 0 || bits > RSA_BITS.most) return false;
  return (
    bits >= RSA_BITS.least ||
    bad(
      `This RSA key has ${bits} bits, and needs at least ${RSA_BITS.least}. Make a new one with ssh-keygen -t ed25519.`,
    )
  );
};

/** A security key's public half ends with the application that it was made for. */
const onSecurityKey =
  (check: Check): Check =>
  (parts) =>
    !!parts.at(-1)?.length && check(parts.slice(0, -1));

const TYPES = new Map<string, { label: string; check: Check }>([
  ["ssh-ed25519", { label: "ED25519", check: isEd25519 }],
  ["ssh-rsa", { label: "RSA", check: isRsa }],
  ["ecdsa-sha2-nistp256", { label: "ECDSA", check: isEcdsa("nistp256") }],
  ["ecdsa-sha2-nistp384", { label: "ECDSA", check: isEcdsa("nistp384") }],
  ["ecdsa-sha2-nistp521", { label: "ECDSA", check: isEcdsa("nistp521") }],
  ["sk-ssh-ed25519@openssh.com", { label: "ED25519-SK", check: onSecurityKey(isEd25519) }],
  ["sk-ecdsa-sha2-nistp256@openssh.com", { label: "ECDSA-SK", check: onSecurityKey(isEcdsa("nistp256")) }],
]);

/** Each part has its length before it. Nothing, if they do not add up. */
function partsOf(blob: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  let at = 0;
  while (at + 4 <= blob.length) {
    const end = at + 4 + blob.readUInt32BE(at);
    parts.push(blob.subarray(at + 4, end));
    at = end;
  }
  return at === blob.length ? parts : [];
}

/** The line as it is stored. No refusal quotes it, since it may be a secret that was pasted by mistake. */
export function checkSshKey(raw: string): string {
  const line = raw.trim();
  if (/PRIVATE KEY|^PuTTY-User-Key-File/.test(line))
    bad("This is a private key, which must stay with you. Give the public one, from the file that ends in .pub.");
  if (/^-+ ?BEGIN/.test(line)) bad("This key is not in OpenSSH’s form of one line. Convert it with ssh-keygen -i.");
  if (/[\r\n\u2028\u2029]/.test(line)) bad("A key is one line. Give one key at a time, with no line break in it.");
  if (line.length > LONGEST_LINE) bad("This is too long to be an SSH key.");

  const [type = "", encoded = "", ...words] = line.split(/[ \t]+/);
  const { check } = TYPES.get(type) ?? bad(whyUnknown(type, [encoded, ...words]));
  const blob = Buffer.from(encoded, "base64");
  const [named, ...parts] = partsOf(blob);
  if (blob.toString("base64") !== encoded || named?.toString() !== type || !check(parts))
    bad("This key is damaged or cut short. Copy the whole line again.");
  const comment = checkText("sshKeys", words.join(" "), { label: "key’s comment" });
  return `${type} ${encoded} ${comment}`.trimEnd();
}

function whyUnknown(first: string, rest: string[]): string {
  if (rest.some((word) => TYPES.has(word))) return "A key takes no options here. Remove what stands before its type.";
  if (first.includes("-cert-")) return "This is a certificate. Give the public key itself.";
  if (first === "ssh-dss") return "DSA keys are too weak. Make a new one with ssh-keygen -t ed25519.";
  return "This is not an SSH public key. One begins with ssh-ed25519, ecdsa-sha2-, ssh-rsa or sk-.";
}

export type SshKey = { line: string; type: string; fingerprint: string; comment: string };

/** For a line that has been checked. The type and the fingerprint are as `ssh-keygen -l` prints them. */
export function readSshKey(line: string): SshKey {
  const [type = "", encoded = "", ...words] = line.split(" ");
  const digest = createHash("sha256").update(encoded, "base64").digest("base64").replace(/=+$/, "");
  return { line, type: TYPES.get(type)?.label ?? type, fingerprint: `SHA256:${digest}`, comment: words.join(" ") };
}

/** Each key once, where it first stood and with the comment that it last had. */
export const distinctSshKeys = (lines: string[]): string[] => [
  ...new Map(lines.map((line) => [line.split(" ")[1], line])).values(),
];
