// The pages that the commands really write, opened in headless Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { COMMAND } from "../built-command.ts";
import { drift, wave } from "../report/support/reports.ts";
import { launchChromium } from "./chromium.ts";

const SCRIPT = '<script>console.error("ran")</script>';
const NAMES = [SCRIPT, "a_b & 5%", "W".repeat(60)];
const SHORT = ["--draws", "60"];

const folder = mkdtempSync(join(tmpdir(), "whittle-farm-browser-"));
let browser: Browser;

beforeAll(async () => {
  const run = (...words) =>
    execFileSync(process.execPath, [COMMAND, ...words], { cwd: folder, stdio: "pipe" });
  const day = (i) => new Date(Date.UTC(2001, 0, 1 + i)).toISOString().slice(0, 10);
  const rows = Array.from(wave(200), (value, i) => `${day(i)},${1e6 + value}`);
  writeFileSync(join(folder, "prices.csv"), ["date,<script>a_b & 5%</script>", ...rows].join("\n"));
  const experiments = [
    drift(NAMES[0], 150),
    { name: NAMES[1], file: "prices.csv", volatility: true },
    { ...drift(NAMES[2], 150), order: 4 },
  ];
  const likelihoods = ["dw-10", "dw-10-boundary-untapered", "bw-30-15", "bw-30-15-taper"];
  writeFileSync(join(folder, "study.json"), JSON.stringify({ replicates: 3, experiments, likelihoods }));
  run("run", "study.json", ...SHORT, "--out", "study");
  run("fit", "prices.csv", "--volatility", ...SHORT, "--out", "fit");
  run(
    "replay",
    "study.json",
    "--experiment",
    SCRIPT,
    "--replicate",
    "2",
    "--likelihood",
    "dw-10",
    ...SHORT,
    "--out",
    "replay",
  );
  run("run", "stationary-ar1", "--replicates", "4", "--out", "stationary");
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(out, width = 1400) {
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  const url = pathToFileURL(join(folder, out, "report.html")).href;
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    if (request.url() !== url && !request.url().startsWith("data:")) faults.push(request.url());
  });
  await page.goto(url);
  await page.$$eval("details", (folds) => folds.map((fold) => fold.toggleAttribute("open", true)));
  return { page, faults };
}

/** A table may scroll inside its own box. Nothing else may be wider than its place. */
function overflowsIn(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("html, main *:not(svg *, .scroll *)")]
      .filter((element) => {
        const spills = !element.matches(".scroll") && element.scrollWidth > element.clientWidth + 1;
        return spills || element.getBoundingClientRect().right > window.innerWidth;
      })
      .map((element) => element.outerHTML.slice(0, 80)),
  );
}

function clashesIn(page) {
  return page.$$eval("figure svg", (figures) =>
    figures.flatMap((svg) => {
      const edge = svg.getBoundingClientRect();
      const texts = [...svg.querySelectorAll("text")]
        .filter((text) => text.checkVisibility())
        .map((text) => ({
          text: text.textContent,
          box: text.getBoundingClientRect(),
        }));
      const overlap = (a, b) =>
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
      return texts
        .filter(({ box }, i) => {
          const inside =
            box.left >= edge.left &&
            box.right <= edge.right &&
            box.top >= edge.top &&
            box.bottom <= edge.bottom;
          return !inside || texts.slice(0, i).some((other) => overlap(box, other.box));
        })
        .map(({ text }) => `${svg.closest("figure").querySelector("figcaption b").textContent} ${text}`);
    }),
  );
}

function smallestText(page) {
  return page.$$eval("figure text", (texts) =>
    Math.min(
      ...texts
        .filter((text) => text.checkVisibility())
        .map(
          (text) =>
            Number.parseFloat(getComputedStyle(text).fontSize) *
            Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b),
        ),
    ),
  );
}

/** The lines of the label at the middle of the first visible element of this kind. */
async function hover(page, selector) {
  await page.locator(`${selector} >> visible=true`).first().scrollIntoViewIfNeeded();
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const { x, y, width, height } = await page.locator(`${selector} >> visible=true`).first().boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  return (await page.locator("#tip").innerText()).split("\n");
}

describe.each(["study", "fit", "replay", "stationary"])("the page of a %s", (out) => {
  test.each([390, 1400])(
    "loads with no message, request, overflow, or text that is tiny, cut off or clashes at %i pixels",
    async (width) => {
      const { page, faults } = await open(out, width);
      expect(await overflowsIn(page)).toEqual([]);
      expect(await clashesIn(page)).toEqual([]);
      expect(await smallestText(page)).toBeGreaterThan(10);
      expect(faults).toEqual([]);
      expect(await page.locator("figure").count()).toBe(readdirSync(join(folder, out, "figures")).length);
      await page.close();
    },
  );

  test("has figures that are well-formed XML", async () => {
    const page = await browser.newPage();
    for (const name of readdirSync(join(folder, out, "figures"))) {
      const parse = (svg) =>
        new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("parsererror")?.textContent;
      expect(
        await page.evaluate(parse, readFileSync(join(folder, out, "figures", name), "utf8")),
        name,
      ).toBeUndefined();
    }
    await page.close();
  });
});

test("those checks notice faults that are planted in a page", async () => {
  const { page, faults } = await open("fit", 390);
  await page.evaluate(() => {
    document.querySelector("#command").style.whiteSpace = "pre";
    const label = document.querySelector(".narrow .plot text");
    label.after(label.cloneNode(true));
    console.error("planted");
  });
  expect(await overflowsIn(page)).toContainEqual(expect.stringContaining('id="command"'));
  expect(await clashesIn(page)).toHaveLength(1);
  expect(faults).toEqual(["planted"]);
  await page.close();
});

test.each([390, 1400])("hovering gives names and values at %i pixels, in the dark too", async (width) => {
  const { page, faults } = await open("fit", width);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(22, 24, 27)");
  const [date, value] = await hover(page, '[aria-label="series"] [aria-label="frame"]');
  const day = (Date.parse(date) - Date.UTC(2001, 0, 1)) / 864e5;
  expect(Math.abs(day - 99.5)).toBeLessThan(2);
  expect(Number(value.replace(/series: |,/g, ""))).toBeCloseTo(1e6 + wave(200)[day], 1);
  expect((await hover(page, '[aria-label="spectrogram"] image'))[2]).toMatch(/^Log spectral density: −?\d/);
  expect(faults).toEqual([]);
  await page.close();
});

test("names stay text", async () => {
  const { page } = await open("study");
  expect((await page.locator("h2").allTextContents()).slice(0, 3)).toEqual(NAMES);
  await page.$eval('[aria-label="dot"] title', (title, name) => title.replaceChildren(name), SCRIPT);
  expect(await hover(page, '[aria-label="dot"] > *')).toEqual([
    SCRIPT,
    expect.stringMatching(/^Perturbation: 0/),
    expect.stringMatching(/^Efficiency: /),
  ]);
  expect(await page.locator("script").count()).toBe(1);
  await page.close();
});

test("the table sorts by number in both directions, within each experiment", async () => {
  const { page, faults } = await open("study");
  const table = page.locator("table").first();
  const column = (await table.locator("th").allTextContents()).indexOf("Efficiency") + 1;
  const read = () =>
    table
      .locator("tbody")
      .evaluateAll(
        (groups, at) =>
          groups.map((group) =>
            [...group.querySelectorAll(`td:nth-child(${at})`)].map((cell) =>
              Number.parseFloat(cell.textContent),
            ),
          ),
        column,
      );
  const unsorted = await read();
  const sorted = (sign) => unsorted.map((group) => group.toSorted((a, b) => sign * (a - b)));
  expect(unsorted.map((group) => group.filter(Number.isFinite).length)).toEqual([5, 0, 5]);

  const heading = table.getByRole("button", { name: "Efficiency" });
  await heading.click();
  expect(await read()).toEqual(sorted(1));
  await heading.press("Enter");
  expect(await read()).toEqual(sorted(-1));
  await table.getByRole("button", { name: "Likelihood" }).click();
  expect(await table.locator("td:first-child").first().textContent()).toBe("bw-30-15");
  expect(faults).toEqual([]);
  await page.close();
});
