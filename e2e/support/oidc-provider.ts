// A loopback OpenID provider that answers in whatever shape a test gives it.
import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test } from "./site";

const CLIENT = { id: "muster", secret: "shh-client-secret" };
const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const encoded = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");

/**
 * Set `provider.shape` before each sign-in:
 * - `token` and `userInfo` are the claims, the latter as a function of the scopes if need be, or a status to fail with;
 * - `takes` is how the secret must be sent, and `advertises` what discovery says of that;
 * - `alg` signs the ID token, `pkce: false` knows nothing of PKCE, `scopes` are the only ones allowed, and `error` declines.
 */
export function withOidcProvider() {
  const provider = { shape: {}, issuer: "", asked: [], settings: {} };
  const grants = new Map();

  const routes = {
    "/.well-known/openid-configuration": ({
      alg = "RS256",
      takes = ["basic", "post"],
      advertises = takes,
      pkce = true,
    }) => ({
      issuer: provider.issuer,
      authorization_endpoint: `${provider.issuer}/authorize`,
      token_endpoint: `${provider.issuer}/token`,
      userinfo_endpoint: `${provider.issuer}/userinfo`,
      jwks_uri: `${provider.issuer}/jwks`,
      id_token_signing_alg_values_supported: [alg],
      token_endpoint_auth_methods_supported: advertises.map((way) => `client_secret_${way}`),
      code_challenge_methods_supported: pkce ? ["S256"] : undefined,
    }),
    "/jwks": () => ({ keys: [publicKey.export({ format: "jwk" })] }),
    "/authorize"({ error, scopes }, query, _, response) {
      const code = randomUUID();
      grants.set(code, Object.fromEntries(query));
      const isAllowed =
        !scopes ||
        query
          .get("scope")
          .split(" ")
          .every((scope) => scopes.includes(scope));
      const answer = error || !isAllowed ? { error: error ?? "invalid_scope" } : { code };
      response.writeHead(302, {
        location: `${query.get("redirect_uri")}?${new URLSearchParams({ ...answer, state: query.get("state") })}`,
      });
      return {};
    },
    "/token"({ alg = "RS256", takes = ["basic", "post"], pkce = true, token }, form, { authorization }, response) {
      const sent = authorization
        ? decodeURIComponent(atob(authorization.slice(6)))
        : `${form.get("client_id")}:${form.get("client_secret")}`;
      if (!takes.includes(authorization ? "basic" : "post") || sent !== `${CLIENT.id}:${CLIENT.secret}`)
        return fail(response, 401, "invalid_client");
      const grant = grants.get(form.get("code"));
      grants.delete(form.get("code"));
      const challenge = createHash("sha256")
        .update(form.get("code_verifier") ?? "")
        .digest("base64url");
      if (!grant || (pkce && grant.code_challenge !== challenge)) return fail(response, 400, "invalid_grant");
      const now = Math.floor(Date.now() / 1000);
      const claims = { iss: provider.issuer, aud: CLIENT.id, iat: now, exp: now + 300, nonce: grant.nonce, ...token };
      const signed = `${encoded({ alg, typ: "JWT" })}.${encoded(claims)}`;
      const signature = sign(`sha${alg.slice(2)}`, Buffer.from(signed), privateKey).toString("base64url");
      return {
        token_type: "Bearer",
        access_token: `access-${encoded(grant.scope)}`,
        id_token: `${signed}.${signature}`,
      };
    },
    "/userinfo"({ token, userInfo = {} }, _, { authorization }, response) {
      if (typeof userInfo === "number") return fail(response, userInfo, "server_error");
      const scopes = JSON.parse(Buffer.from(authorization.replace("Bearer access-", ""), "base64url")).split(" ");
      return { sub: token.sub, ...(typeof userInfo === "function" ? userInfo(scopes) : userInfo) };
    },
  };

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, provider.issuer);
    provider.asked.push(pathname);
    const given = request.method === "POST" ? new URLSearchParams(await text(request)) : searchParams;
    response.setHeader("content-type", "application/json");
    response.end(
      JSON.stringify(
        routes[pathname]?.(provider.shape, given, request.headers, response) ?? fail(response, 404, "not_found"),
      ),
    );
  });
  test.beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    provider.issuer = `http://127.0.0.1:${server.address().port}`;
    provider.settings = {
      MUSTER_OIDC_ISSUER: provider.issuer,
      MUSTER_OIDC_CLIENT_ID: CLIENT.id,
      MUSTER_OIDC_CLIENT_SECRET: CLIENT.secret,
    };
  });
  test.afterAll(() => server.close().closeAllConnections());
  return provider;
}

function fail(response, status, error) {
  response.statusCode = status;
  return { error };
}
