/**
 * SQLite's URI for an absolute path. `pathToFileURL` would make a UNC path's server the URI's
 * host, which SQLite refuses: it takes `file:////server/share`.
 */
export function fileUri(path: string, query: string, platform = process.platform): string {
  const slashed = platform === 'win32' ? path.replaceAll('\\', '/').replace(/^\w:/, '/$&') : path;
  return `file://${slashed.replace(/[%?#']/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)}?${query}`;
}
