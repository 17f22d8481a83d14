import { serveGrouper } from "@/lib/doors/grouper/serve";

export {
  serveGrouper as GET,
  serveGrouper as POST,
  serveGrouper as PUT,
  serveGrouper as PATCH,
  serveGrouper as DELETE,
};
