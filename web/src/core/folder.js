// A bake's folder and its manifest.

/** @typedef {Record<string, any>} Json A part of a manifest or of a glTF document. */

/** @param {URL} url */
async function fetchBytes(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}; serve the bake's whole folder`);
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {Uint8Array} bytes */
export const toText = (bytes) => new TextDecoder().decode(bytes);

/** @param {Uint8Array} bytes */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class Folder {
  /**
   * @param {URL} url
   * @param {Json} manifest
   */
  constructor(url, manifest) {
    this.url = url;
    this.manifest = manifest;
  }

  /** @param {string | URL} location */
  static async open(location) {
    const url = new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href);
    url.pathname = url.pathname.replace(/\/?$/, "/");
    const text = toText(await fetchBytes(new URL("manifest.json", url)));
    // A development server answers with its index page for a file that it lacks.
    const manifest = text.startsWith("{") ? JSON.parse(text) : {};
    if (manifest.format_version > 1) throw new Error(`${url}: the bake is of a later format; update this package`);
    if (!manifest.scene)
      throw new Error(`${url}: it is no whole lightkiln bake; give the folder that has manifest.json`);
    return new Folder(url, manifest);
  }

  /**
   * What `decode` makes of a file that the manifest names.
   * @template Result
   * @param {string} name
   * @param {(bytes: Uint8Array<ArrayBuffer>) => Result | Promise<Result>} decode
   */
  async read(name, decode) {
    const url = new URL(name, this.url);
    const bytes = await fetchBytes(url);
    try {
      const size = this.manifest.contents?.[name]?.bytes ?? bytes.length;
      if (size !== bytes.length) throw new Error(`it has ${bytes.length} bytes, and the manifest says ${size}`);
      return await decode(bytes);
    } catch (cause) {
      throw new Error(`${url}: ${/** @type {Error} */ (cause).message}; copy or bake it again`, { cause });
    }
  }
}
