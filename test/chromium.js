import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH.');
  return found;
}

const SOFTWARE_GPU = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
];

/**
 * Starts the system's Chromium, headless and with its own background traffic turned off. With `gpu`,
 * pages get WebGL and WebGPU from a software renderer.
 */
export function launchChromium({ gpu = false } = {}) {
  const graphics = gpu ? SOFTWARE_GPU : ['--disable-gpu', '--disable-software-rasterizer'];
  return chromium.launch({
    executablePath: findChromium(),
    args: [...graphics, '--disable-quic', '--disable-background-networking'],
  });
}
