// Chromium and WebKit behind one small interface. Clicks and keys are real input events.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * @typedef {object} Browser
 * @property {(url: string, size: {width: number, height: number}) => Promise<void>} open
 * @property {(expression: string) => Promise<any>} evaluate Awaits a promise.
 * @property {(x: number, y: number) => Promise<void>} clickAt
 * @property {(key: string) => Promise<void>} press A character, or a name such as `Enter`.
 * @property {() => Promise<void>} reload
 * @property {() => Promise<string[]>} troubles Errors, dialogs and requests since `open`.
 * @property {() => Promise<void>} quit
 * @property {() => import("playwright-core").Page} [playwright] For what WebDriver cannot do.
 */

/** @param {string[]} names */
function findProgram(...names) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
}

/**
 * Tries until the action no longer throws.
 * @template Result
 * @param {() => Promise<Result>} action
 */
export async function eventually(action) {
  for (let tries = 0; ; tries++) {
    try {
      return await action();
    } catch (error) {
      if (tries === 200) throw error;
      await sleep(50);
    }
  }
}

/** @returns {Promise<Browser | string>} The browser, or what is missing. */
export async function chromium() {
  const executablePath = findProgram("chromium", "chromium-browser");
  const playwright = await import("playwright-core").catch(() => undefined);
  if (!executablePath || !playwright) return "Needs chromium on PATH, and `npm ci`.";
  const browser = await playwright.chromium.launch({
    executablePath,
    // Chromium's sandbox does not start as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  /** @type {import("playwright-core").Page} */
  let page;
  /** @type {string[]} */
  let troubles = [];
  return {
    async open(url, viewport) {
      await page?.close();
      page = await browser.newPage({ viewport, offline: true });
      troubles = [];
      page.on("pageerror", (error) => troubles.push(String(error)));
      page.on("console", (message) => troubles.push(message.text()));
      page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
      page.on("request", (sent) => /^(file|blob):/.test(sent.url()) || troubles.push(sent.url()));
      await page.goto(url);
    },
    evaluate: (expression) => page.evaluate(expression),
    clickAt: (x, y) => page.mouse.click(x, y),
    press: (key) => (key.length === 1 ? page.keyboard.type(key) : page.keyboard.press(key)),
    reload: async () => void (await page.reload()),
    troubles: async () => troubles,
    quit: () => browser.close(),
    playwright: () => page,
  };
}

/** @type {Record<string, string>} */
const WEBDRIVER_KEYS = {
  Tab: "\uE004",
  Enter: "\uE006",
  Escape: "\uE00C",
  End: "\uE010",
  ArrowLeft: "\uE012",
  ArrowRight: "\uE014",
  ArrowDown: "\uE015",
};

const WATCH_FOR_TROUBLES = `{
  window.troubles = [];
  addEventListener("error", (event) => troubles.push(event.message));
  addEventListener("unhandledrejection", (event) => troubles.push(String(event.reason)));
  addEventListener("securitypolicyviolation", (event) => troubles.push(event.blockedURI));
}`;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}

/** @returns {Promise<Browser | string>} The browser, or what is missing. */
export async function webkit() {
  const driver = findProgram("WebKitWebDriver");
  const xvfb = findProgram("Xvfb");
  if (!driver || !xvfb) return "Needs WebKitWebDriver and Xvfb (Debian: webkit2gtk-driver, xvfb).";
  const screen = spawn(xvfb, "-displayfd 1 -nolisten tcp -screen 0 1400x1000x24".split(" "), {
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.on("exit", () => screen.kill());
  const [display] = await once(screen.stdout, "data");
  const port = await freePort();
  const server = spawn(driver, ["--host=127.0.0.1", `--port=${port}`], {
    env: { ...process.env, DISPLAY: `:${String(display).trim()}`, NO_AT_BRIDGE: "1" },
    stdio: "ignore",
  });
  process.on("exit", () => server.kill());

  let base = `http://127.0.0.1:${port}`;
  /** @type {(path: string, body?: object, method?: string) => Promise<any>} */
  const send = async (path, body, method = body ? "POST" : "GET") => {
    const response = await fetch(base + path, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  };
  await eventually(() => send("/status"));
  base += `/session/${(await send("/session", { capabilities: {} })).sessionId}`;

  /** @param {string} script */
  const run = (script) => send("/execute/sync", { script, args: [] });
  /** @type {(type: string, actions: object[]) => Promise<void>} */
  const act = (type, actions) => send("/actions", { actions: [{ type, id: type, actions }] });
  return {
    async open(url, size) {
      await send("/url", { url: "about:blank" });
      await send("/window/rect", size);
      await send("/url", { url });
      await run(WATCH_FOR_TROUBLES);
    },
    evaluate: (expression) => run(`return ${expression}`),
    clickAt: (x, y) =>
      act("pointer", [
        { type: "pointerMove", x: Math.round(x), y: Math.round(y) },
        { type: "pointerDown", button: 0 },
        { type: "pointerUp", button: 0 },
      ]),
    press: (key) =>
      act(
        "key",
        ["keyDown", "keyUp"].map((type) => ({ type, value: WEBDRIVER_KEYS[key] ?? key })),
      ),
    reload: () => send("/refresh", {}).then(() => run(WATCH_FOR_TROUBLES)),
    troubles: () => run("return troubles"),
    async quit() {
      await send("", undefined, "DELETE");
      server.kill();
      screen.kill();
    },
  };
}
