import puppeteer from "puppeteer-core";

export const CHROMIUM = {
  name: "Chromium",
  probe: ["/usr/bin/chromium", "--version"],
  install: "apt-get install --no-install-recommends chromium",
};

/** Debian's Chromium, on a pipe and unable to look any name up. */
export function launchBrowser() {
  return puppeteer.launch({
    executablePath: CHROMIUM.probe[0],
    pipe: true,
    defaultViewport: { width: 1440, height: 900 },
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      // Its sandbox refuses to start as root, which CI is.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  });
}
