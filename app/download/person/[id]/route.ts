import { asSignedIn } from "@/app/_support/http";
import { download } from "@/lib/doors/api/responses";
import { personalData } from "@/lib/files/export/personal";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";

export function GET(_request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return asSignedIn(async (access) => {
    const { id } = await params;
    const data = await personalData(access, Id.safeParse(Number(id)).data ?? refuse("person.notFound", { person: id }));
    return download("muster-personal-data.json", "application/json", JSON.stringify(data, null, 2));
  });
}
