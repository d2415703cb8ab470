// Declared so that the type checker need not infer a type from megabytes of coordinates.

declare module "world-atlas/countries-10m.json" {
  const topology: import("./basemap").Atlas<"countries">;
  export default topology;
}

declare module "us-atlas/states-10m.json" {
  const topology: import("./basemap").Atlas<"states">;
  export default topology;
}
