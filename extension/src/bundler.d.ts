// What webpack provides.

/** The URL of the bundle's folder, with a slash at its end. */
declare const __webpack_public_path__: string;

declare module '*.css' {
  const text: string;
  export default text;
}
