// Puts Acorn's files beside the site's own, where a bundler finds them for `jsbeeb-econet/embed`.

import { fileURLToPath } from "node:url";
import { acornFiles } from "../node/acorn-files.ts";
import { PACKAGE_FOLDER } from "../node/own-package.ts";
import { writeFiles } from "./export.ts";

// The install goes on regardless, because the command fetches them for itself.
await acornFiles()
  .then((files) => writeFiles(fileURLToPath(new URL("dist/site", PACKAGE_FOLDER)), files))
  .catch((error: Error) => console.warn(error.message));
