import "./node-version.js";

// Loaded after the check, and without a top-level await, since an old Node would stop at syntax that it does not know.
import("./steps.js").then(({ build, install, runCommand }) => {
  install();
  build();
  return runCommand([]);
});
