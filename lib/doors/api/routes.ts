import { z } from "zod";
import { REQUEST_ROUTES } from "@/lib/doors/api/routes/requests";
import { REVIEW_ROUTES } from "@/lib/doors/api/routes/reviews";
import { documentSchema } from "@/lib/files/export/document";
import { problemTable } from "@/lib/model/problem-table";
import { openApiDocument } from "./openapi";
import { listShape, published, type Route } from "./route";
import { ATTRIBUTE_ROUTES } from "./routes/attributes";
import { CHANGE_ROUTES } from "./routes/changes";
import { DUPLICATE_ROUTES } from "./routes/duplicates";
import { FILE_ROUTES } from "./routes/files";
import { FOLDER_ROUTES } from "./routes/folders";
import { GRANT_ROUTES } from "./routes/grants";
import { GROUP_ROUTES } from "./routes/groups";
import { MEMBER_ROUTES } from "./routes/members";
import { PEOPLE_ROUTES } from "./routes/people";
import { SIGN_IN_ROUTES } from "./routes/sign-in";
import { SOURCE_ROUTES } from "./routes/sources";
import { TARGET_ROUTES } from "./routes/targets";

const ProblemCode = z.object({ code: z.string(), facts: z.array(z.string()), meaning: z.string() });
const AnyObject = z.record(z.string(), z.unknown());

/** By the heading that the reference gives them. A new route goes in one of these lists, and nowhere else. */
export const SECTIONS: Record<string, Route[]> = {
  People: PEOPLE_ROUTES,
  Duplicates: DUPLICATE_ROUTES,
  Attributes: ATTRIBUTE_ROUTES,
  "Signing in": SIGN_IN_ROUTES,
  Groups: GROUP_ROUTES,
  Folders: FOLDER_ROUTES,
  Members: MEMBER_ROUTES,
  Grants: GRANT_ROUTES,
  Requests: REQUEST_ROUTES,
  Reviews: REVIEW_ROUTES,
  Changes: CHANGE_ROUTES,
  Files: FILE_ROUTES,
  Sources: SOURCE_ROUTES,
  Targets: TARGET_ROUTES,
  Reference: [
    published(
      { id: "getOpenApi", path: "/openapi.json", summary: "This API as an OpenAPI document", answer: AnyObject },
      () => Response.json(openApiDocument(SECTIONS)),
    ),
    published(
      { id: "getSchema", path: "/schema", summary: "The JSON Schema of Muster’s own JSON", answer: AnyObject },
      () => Response.json(documentSchema(), { headers: { "Content-Type": "application/schema+json" } }),
    ),
    published(
      {
        id: "listProblemCodes",
        path: "/problems",
        summary: "Every code that a problem can have",
        answer: listShape(ProblemCode),
      },
      () => Response.json({ items: problemTable(), next: null }),
    ),
  ],
};

export const ROUTES = Object.values(SECTIONS).flat();
