// The site's build puts this one script in place of both of these, since a quarter of each is the same. A Worker's name
// says which of the two answers.

import "../board/board.worker.ts";
import "./servers/servers.worker.ts";
