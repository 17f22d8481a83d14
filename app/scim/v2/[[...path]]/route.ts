import { serveScim as serve } from "@/lib/doors/scim/standard";

export { serve as DELETE, serve as GET, serve as OPTIONS, serve as PATCH, serve as POST, serve as PUT };
