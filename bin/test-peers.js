import { build, install, run } from "./steps.js";

install();
build();
run("playwright test", { MUSTER_TEST_PEERS: "1" });
