import { openTestServer } from "@/lib/testing/postgres";
import { provideBrowser } from "./browser";

export default async function setUp() {
  await provideBrowser();
  const { url, stop } = await openTestServer();
  process.env.TEST_DATABASE_URL = url;
  return stop;
}
