/** The report's page, which scripts/bundle-page.js bundles into texts. */
declare module '#dist/src/report/assets.js' {
  export const script: string;
  /** The script's SHA-256, as a Content-Security-Policy names it. */
  export const scriptSource: string;
  export const style: string;
}
