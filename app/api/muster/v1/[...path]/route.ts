import { serveApi } from "@/lib/doors/api/serve";

export { serveApi as DELETE, serveApi as GET, serveApi as PATCH, serveApi as POST, serveApi as PUT };
