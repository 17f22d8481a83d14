import { serveOdm as serve } from "@/lib/doors/scim/odm";

export { serve as DELETE, serve as GET, serve as OPTIONS, serve as PATCH, serve as POST, serve as PUT };
