import { UserCheck } from "lucide-react";
import type { ReactNode } from "react";
import { orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { dismissPairAction } from "@/app/(console)/people/actions";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Segments } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { NameCell } from "@/components/ui/named";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { clampPage, ListQuery, PAGE_SIZE } from "@/lib/base/page";
import { listed } from "@/lib/base/words";
import { loginOf, nameOf } from "@/lib/model/person";
import { listDismissed, listDuplicates, withPeople } from "@/lib/read/people/duplicates";
import type { Likeness } from "@/lib/read/people/likenesses";

export const metadata = { title: "Possible duplicates" };

const LABELS: Record<Likeness, string> = { id: "Same id", address: "Similar login", name: "Same name" };

export default async function DuplicatesPage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  const isDismissed = params.view === "dismissed";
  const { pairs, isCut } = isDismissed
    ? { pairs: await orNotFound(listDismissed(access)), isCut: false }
    : await orNotFound(listDuplicates(access));
  const page = clampPage(ListQuery.parse(params).page, pairs.length);
  const shown = await withPeople(access, pairs.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE));
  return (
    <>
      <PageHeader title="Possible duplicates" trail={[{ href: "/people", label: "People" }]}>
        People who share an id or a name, or whose logins are alike.
        {isCut && " There are more, which show as you settle these."}
      </PageHeader>
      <Toolbar>
        <Segments
          name="view"
          label="Which pairs"
          current={isDismissed ? "dismissed" : ""}
          choices={[
            ["", "To look at"],
            ["dismissed", "Dismissed"],
          ]}
        />
      </Toolbar>
      {shown.length === 0 && (
        <Empty icon={UserCheck} title={isDismissed ? "No pair has been dismissed" : "Nobody seems to be here twice"} />
      )}
      <ul className="divide-y border-y empty:hidden">
        {shown.map(({ people, alike }) => {
          const [first = 0, second = 0] = people.map(({ id }) => id);
          const both = listed(people.map(loginOf));
          return (
            <li
              key={`${first} ${second}`}
              className="grid grid-cols-2 items-center gap-x-4 gap-y-2 py-2.5 lg:grid-cols-[1fr_1fr_14rem_13rem]"
            >
              {people.map((person) => (
                <NameCell
                  key={person.id}
                  stacked
                  of={{ type: "person", id: person.id, name: nameOf(person), hint: loginOf(person) }}
                >
                  {!person.active && <Badge tone="warn">Deactivated</Badge>}
                </NameCell>
              ))}
              <div className="flex flex-wrap gap-1 max-sm:col-span-2">
                {alike.map((likeness) => (
                  <Badge key={likeness} tone={likeness === "id" ? "accent" : "plain"}>
                    {LABELS[likeness]}
                  </Badge>
                ))}
              </div>
              <div className="flex gap-2 max-sm:col-span-2 sm:justify-end">
                <Link
                  href={`/people/merge?keep=${first}&from=${second}`}
                  aria-label={`Compare ${both}`}
                  className={buttonStyle({ small: true })}
                >
                  Compare
                </Link>
                <ActionButton
                  small
                  variant="quiet"
                  aria-label={`${isDismissed ? "Bring back" : "Not the same"}: ${both}`}
                  action={dismissPairAction.bind(null, { ids: [first, second], isDismissed: !isDismissed })}
                  done={isDismissed ? "Brought back" : "Dismissed"}
                >
                  {isDismissed ? "Bring back" : "Not the same"}
                </ActionButton>
              </div>
            </li>
          );
        })}
      </ul>
      <Pager page={page} total={pairs.length} />
    </>
  );
}
