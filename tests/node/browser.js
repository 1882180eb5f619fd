// Headless Chromium, with WebGL and WebGPU on its software device, and a server for its pages.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import { chromium } from "playwright-core";

/** `fileOf` takes a URL's path to a file. */
export async function serve(fileOf) {
  const server = http.createServer((request, response) => {
    const name = new URL(request.url, "http://localhost").pathname;
    fs.readFile(fileOf(name), (error, bytes) => {
      response
        .writeHead(error ? 404 : 200, { "content-type": name.endsWith(".js") ? "text/javascript" : "text/html" })
        .end(bytes);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

/** `complaints` gathers the page's errors and warnings. */
export async function openPage(width, height) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-quic",
      "--enable-unsafe-webgpu",
      "--use-webgpu-adapter=swiftshader",
      "--enable-features=Vulkan",
      "--use-vulkan=swiftshader",
    ],
  });
  const page = await browser.newPage({ viewport: { width, height } });
  page.setDefaultTimeout(180_000);
  const complaints = [];
  page.on("pageerror", (failure) => complaints.push(failure.message));
  page.on("console", (message) => {
    // Chromium says this of reading the picture back for the test.
    if (["error", "warning"].includes(message.type()) && !message.text().includes("GPU stall due to ReadPixels"))
      complaints.push(message.text());
  });
  return { page, complaints, close: () => browser.close() };
}
