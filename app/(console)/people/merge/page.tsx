import { ArrowLeftRight } from "lucide-react";
import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { ChangeButton } from "@/components/changes/change-form";
import { SideBySide } from "@/components/people/side-by-side";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { OptionalId } from "@/lib/base/page";
import { loginOf, nameOf } from "@/lib/model/person";
import { listAttributes } from "@/lib/read/people/attributes";
import type { MergeSide } from "@/lib/read/people/compare";
import { sideOf } from "@/lib/read/people/compare";

export const metadata = { title: "Merge two people" };

export default async function MergePage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  const side = (name: string): Promise<MergeSide> =>
    orNotFound(sideOf(access, OptionalId.parse(params[name]) ?? notFound()));
  const [keep, from, attributes] = await Promise.all([side("keep"), side("from"), listAttributes(access)]);
  const [person, other] = [keep.person, from.person];
  if (person.id === other.id) redirect(`/people/${person.id}`);
  return (
    <>
      <PageHeader
        title="Merge two people"
        trail={[
          { href: "/people", label: "People" },
          { href: "/people/duplicates", label: "Possible duplicates" },
        ]}
      >
        The one who stays gets the other’s memberships, rights and logins, and any details that they lack.
      </PageHeader>
      <SideBySide {...{ keep, from, attributes }} timeZone={access.settings.timeZone} />
      <div className="flex flex-wrap gap-2 pt-4">
        <ChangeButton
          variant="primary"
          intents={[{ type: "person.merge", person: { id: person.id }, from: { id: other.id } }]}
          done={`Merged into ${nameOf(person)}`}
          goTo={`/people/${person.id}`}
          review={{ title: `Merge ${loginOf(other)} into ${loginOf(person)}`, confirm: "Merge" }}
        >
          Merge…
        </ChangeButton>
        <Link href={`/people/merge?keep=${other.id}&from=${person.id}`} replace className={buttonStyle()}>
          <ArrowLeftRight /> Keep the other
        </Link>
      </div>
    </>
  );
}
