import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratch } from "../support/command.js";
import { nosyPager, servedPage } from "../support/sealed.js";
import { TEXTBOOK } from "../support/workloads.js";

const { pagelab, path, file, json } = scratch();
const PAGER = readFileSync("docs/starters/pager.ts", "utf8");
let browser;

beforeAll(async () => {
  pagelab(["lab", "--out", "lab.html"]);
  const executablePath =
    process.env.FIREFOX ?? execSync("command -v firefox-esr || command -v firefox", { encoding: "utf8" }).trim();
  browser = await puppeteer.launch({ browser: "firefox", executablePath });
});
afterAll(() => browser?.close());

async function open(link, base = pathToFileURL(path("lab.html")).href) {
  const page = await browser.newPage();
  await page.setViewport({ width: 1024, height: 768 });
  await page.goto(`${base}#${new URLSearchParams({ v: 4, refs: TEXTBOOK, frames: 3, ...link })}`);
  return {
    page,
    press: (name) => page.locator(`::-p-xpath(//button[.="${name}"])`).click(),
    shows: (selector, pattern) =>
      expect
        .poll(() => page.evaluate((each) => document.querySelector(each)?.textContent ?? "", selector), {
          timeout: 90_000,
        })
        .toMatch(pattern),
  };
}

test("it steps, plots and reads a gzip file of two members", async () => {
  const { page, press, shows } = await open({ pager: "fifo", step: 3 });
  await shows(".score", /^3 of 15 faults/);
  await page.keyboard.press("PageDown");
  await shows(".story", /Page 7 is evicted/);
  await press("Curves");
  await shows(".curves table", /375\.00%45\.00%/);
  await press("Steps");
  await (await page.$("input[type=file]")).uploadFile(
    file("two.gz", Buffer.concat([gzipSync("1 2\n"), gzipSync("3 4\n")])),
  );
  await shows(".total", /^4$/);
});

test("Check gives the command's mark, and the code survives a reload", async () => {
  const code = PAGER.replace("bits.clearReferenced(frame);", "$& if (frame === 2) return frame;");
  const { page, press, shows } = await open({ view: "code", against: "clock", code, end: 1 });
  await press("Use and run this code");
  await setTimeout(500);
  await page.reload();
  await press("Check");
  await shows(".mark", `Mark ${json(["check", file("mine.ts", code), "--against", "clock"]).mark.toFixed(2)} `);
});

test("an endless loop is stopped at its line", async () => {
  const { press, shows } = await open({ view: "code", pager: "mine", code: "\n\nfor (;;);", end: 1 });
  await press("Use and run this code");
  await shows(".problem", /^Line 3: .*never ends/);
});

test("code reaches neither the network nor the page's storage", async () => {
  const { address, strays, close } = await servedPage(readFileSync(path("lab.html")));
  try {
    const { press, shows } = await open({ view: "code", code: nosyPager(address), end: 1 }, address);
    await press("Use and run this code");
    await press("Check");
    await shows(".verdict", "origin null, through []");
    await setTimeout(500);
    expect(strays).toEqual([]);
  } finally {
    close();
  }
});
