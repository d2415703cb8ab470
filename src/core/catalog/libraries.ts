// Loading these takes about 10 ms, which a plain CSV should not pay. Readers are synchronous, so `import()` cannot
// defer that; `require` does, and the bundler still inlines the modules.
/* eslint-disable no-restricted-globals, @typescript-eslint/no-require-imports */

export const fflate = () => require("fflate/browser") as typeof import("fflate/browser");
export const saxes = () => require("saxes") as typeof import("saxes");
