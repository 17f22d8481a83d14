import { readFileSync } from "node:fs";

/** Next cuts a page's data into scripts at any byte, even in the middle of an id. */
const CUT = /"\]\)<\/script><script[^>]*>self\.__next_f\.push\(\[1,"/g;
/** Its first byte says which arguments the action takes. */
const ACTION_ID = /\b([0-9a-f]{2})[0-9a-f]{40}\b/g;

/** Opens a page as an earlier build would have served it, the next so many times: with ids that the server does not know. */
export async function openFromOldBuild(page, site, path, { times = 1 } = {}) {
  const build = readFileSync(".next/BUILD_ID", "utf8");
  let served = 0;
  await page.route(
    (url) => url.href === site.url + path,
    async (route) => {
      if (!route.request().isNavigationRequest() || served++ >= times) return route.fallback();
      const response = await route.fetch();
      const body = (await response.text())
        .replace(CUT, "")
        .replaceAll(build, "x".repeat(build.length))
        .replace(ACTION_ID, `$1${"0".repeat(40)}`);
      await route.fulfill({ response, body });
    },
  );
  await page.goto(site.url + path);
}
