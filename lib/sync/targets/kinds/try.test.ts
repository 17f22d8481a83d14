import { test } from "vitest";
import { startScimService } from "@/lib/testing/scim-service";

test("x", async () => {
  const s = await startScimService();
  s.users.set("u", { id: "u", userName: "a" });
  s.users.set("v", { id: "v", userName: 'b"c', emails: [{ value: "x@y" }] });
  s.groups.set("g", { id: "g", displayName: "G", members: [{ value: "u" }] });
  const go = async (p, method = "GET", b) => {
    const r = await fetch(s.url + p, {
      method,
      body: b && JSON.stringify(b),
      headers: { authorization: "Bearer t0ken", "content-type": "application/scim+json" },
    });
    console.log(p, r.status, (await r.text()).slice(0, 330));
  };
  await go('/Users?filter=groups.value eq "g"&cursor=&count=1000');
  await go('/Users?filter=emails.value eq "x@y"');
  await go('/Users?filter=userName eq "b\\"c"');
  await go("/Groups?excludedAttributes=members&cursor=");
  await go("/Groups/g?attributes=members");
  await go("/Groups/g?excludedAttributes=members", "PATCH", {
    schemas: ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
    Operations: [{ op: "add", path: "members", value: [{ value: "v" }] }],
  });
  console.log(JSON.stringify([...s.groups]));
  await s.close();
});
