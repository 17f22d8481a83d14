import AxeBuilder from "@axe-core/playwright";
import { expect } from "./site";

const LOOKS = [
  ...(process.env.SCREENSHOTS
    ? [
        [375, "light"],
        [1366, "dark"],
      ]
    : []),
  [375, "dark"],
  [1366, "light"],
];

/** Checks the page with axe and for overflow, narrow and dark, then wide and light. SCREENSHOTS=folder adds the other two looks, and saves each. */
export async function inspect(page, name) {
  await expect(page).toHaveTitle(/Muster/);
  for (const [width, colorScheme] of LOOKS) {
    const look = `${width}-${colorScheme}`;
    await page.setViewportSize({ width, height: 860 });
    // Without motion, so that axe does not judge the contrast of a toast that is half faded.
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${look}.png` });
    // Tall, so that axe does not take a row that is scrolled under a sticky bar for one that is covered for good.
    await page.setViewportSize({ width, height: 4000 });
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ rules: { "target-size": { enabled: true } } })
      .analyze();
    expect
      .soft(
        violations.flatMap(({ id, nodes }) => nodes.slice(0, 2).map(({ html }) => `${id}: ${html.slice(0, 200)}`)),
        `${name}, ${look}`,
      )
      .toEqual([]);
    expect
      .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name}, ${look}`)
      .toBeLessThanOrEqual(width);
  }
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.setViewportSize({ width: 1366, height: 860 });
}
