import { afterEach, expect, test, vi } from "vitest";
import { OperatorError } from "@/db/errors";
import { mayReach, parseAllowList, plainHost } from "./address-rule";
import { checkOutboundSettings, requireAllowed } from "./allowed";

const words = (text) => text.trim().split(/\s+/);
const reached = (allowed, addresses, host = "some.example.org") =>
  words(addresses).filter((address) => mayReach(parseAllowList(allowed), host, address));

afterEach(() => void vi.unstubAllEnvs());

test("public addresses are reached, up to the edges of the private ranges", () => {
  const addresses = `1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0 169.253.255.255
    172.15.255.255 172.32.0.0 192.167.255.255 192.169.0.0 223.255.255.255 2600::1 2001:200::1
    ::ffff:11.0.0.1 64:ff9b::11.0.0.1 2002:b00:1::1`;
  expect(reached("", addresses)).toEqual(words(addresses));
});

test.each([
  ["unspecified", "0.0.0.0 0.1.2.3 ::"],
  ["loopback", "127.0.0.1 127.255.255.255 ::1 0:0:0:0:0:0:0:1"],
  ["private", "10.0.0.0 10.255.255.255 172.16.0.0 172.31.255.255 192.168.0.1 fc00::1 FD00:ec2::254 fec0::1"],
  ["link-local", "169.254.169.254 fe80::1 fe80::1%eth0"],
  ["a carrier's or a cloud's own", "100.64.0.0 100.100.100.200 100.127.255.255 192.0.0.192 168.63.129.16"],
  ["multicast or reserved", "224.0.0.1 239.255.255.255 240.0.0.1 255.255.255.255 ff02::1 100::1 4000::1"],
  ["for documents and benchmarks", "192.0.2.1 198.51.100.1 203.0.113.1 198.19.0.1 2001:db8::1 3fff::1"],
  ["mapped", "::ffff:127.0.0.1 ::ffff:7f00:1 ::ffff:a9fe:a9fe ::ffff:0:10.0.0.1 ::127.0.0.1"],
  [
    "tunnelled",
    "64:ff9b::10.0.0.1 64:ff9b:1::1 2002:7f00:1::1 2001:0:b00:1::1 2600::5efe:10.0.0.1 2600::200:5efe:a00:1",
  ],
])("an address that is %s is not", (_, addresses) => {
  expect(reached("", addresses)).toEqual([]);
});

test("the list allows its addresses and ranges, in either spelling, and no neighbour", () => {
  const allowed = " 127.0.0.1, 10.1.0.0/16 ,fd00:1::/32,[::1],";
  const inside = "127.0.0.1 ::ffff:127.0.0.1 10.1.0.0 10.1.255.255 fd00:1:ffff::1 ::1";
  expect(reached(allowed, `${inside} 127.0.0.2 10.0.255.255 10.2.0.0 fd00:2::1 ::127.0.0.1`)).toEqual(words(inside));
  expect(reached("0.0.0.0/0", "10.0.0.1 fd00::1")).toEqual(["10.0.0.1"]);
});

test("a listed name may have any address, and lends that to no other name", () => {
  const hosts = words("ldap.example.org ldap.example.org. a.ldap.example.org ldap.example.org.example.com 10.0.0.1");
  expect(hosts.filter((host) => reached("LDAP.example.org", "10.0.0.1", host).length > 0)).toEqual(hosts.slice(0, 2));
});

test("a host has one spelling whatever the scheme, and the path of a socket is none", () => {
  const host = (text) => plainHost(new URL(`postgres://${text}/hr`).hostname);
  expect(
    new Set(words("2130706433 0x7f.1 0177.0.0.1 127.1 127.0.0.1. %31%32%37.0.0.1 １２７。０。０。１").map(host)),
  ).toEqual(new Set(["127.0.0.1"]));
  expect(words("[0:0::1] DB.Example.org").map(host)).toEqual(["::1", "db.example.org"]);
  expect(["%2Fvar%2Frun%2Fpostgresql", "a,b", "", "1.2.3.4.5"].map(host).filter(Boolean)).toEqual([]);
});

test.each(
  words("10.0.0.0/33 ::/129 10.0.0.0/ 10.1 010.0.0.1 *.example.org * db.example.org:5432 https://example.org a;b"),
)("%s in the list stops Muster from starting", (item) => {
  vi.stubEnv("MUSTER_OUTBOUND_ALLOW", `127.0.0.1,${item}`);
  expect(checkOutboundSettings).toThrow(OperatorError);
  expect(checkOutboundSettings).toThrow(`"${item}"`);
});

test.each(words("http://127.0.0.1/a ldap://0x7f.1 mysql://u@[::ffff:127.0.0.1]/hr https://localhost"))(
  "%s can be saved only once loopback is allowed",
  async (url) => {
    vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "");
    await expect(requireAllowed(url)).rejects.toMatchObject({ reason: { code: "connection.notAllowed" } });
    vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "127.0.0.0/8");
    await expect(requireAllowed(url)).resolves.toBeUndefined();
  },
);
