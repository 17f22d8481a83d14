import { Send } from "lucide-react";
import type { ReactNode } from "react";
import { z } from "zod";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { TargetHeader } from "@/app/(console)/targets/[id]/header";
import { replayDeliveryAction, sendTestEventAction } from "@/app/(console)/targets/actions";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Empty, Section } from "@/components/ui/page";
import { showMoment } from "@/lib/base/dates";
import { PAGE_SIZE } from "@/lib/base/page";
import { counted, showNumber } from "@/lib/base/words";
import { listDeliveries } from "@/lib/sync/targets/deliveries";
import { showTarget } from "@/lib/sync/targets/read";

export const metadata = { title: "Deliveries" };

const Query = z.object({ before: z.coerce.number().int().min(0).catch(0) });

export default async function DeliveriesPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id, { before }] = await Promise.all([signedIn(), idFrom(params), searchParams.then(Query.parse)]);
  const target = await orNotFound(showTarget(access, id));
  const found = await orNotFound(listDeliveries(access, id, { before, limit: PAGE_SIZE + 1 }));
  const when = (instant: string): string => showMoment(instant, access.settings.timeZone);
  return (
    <div className="max-w-3xl">
      <TargetHeader target={target} />
      <Section
        title="Deliveries"
        about="Replay sends a delivery again, with every later one of its group."
        action={
          <ActionButton small action={sendTestEventAction.bind(null, id)} done="The receiver took the test event">
            Send a test event
          </ActionButton>
        }
      >
        {found.length === 0 && <Empty icon={Send} title="Nothing has been sent yet" />}
        <ItemList>
          {found
            .slice(0, PAGE_SIZE)
            .map(({ id: deliveryId, messageId, at, group, added, removed, attempts, error, deliveredAt, dueAt }) => (
              <Item
                key={deliveryId}
                title={
                  <>
                    {group
                      ? `${group}: ${added > 0 ? `${showNumber(added)} added` : `${showNumber(removed)} removed`}`
                      : "Test event"}
                    {deliveredAt ? (
                      <Badge tone="good">Delivered</Badge>
                    ) : error ? (
                      <Badge tone="bad">Failed</Badge>
                    ) : (
                      <Badge>Waiting</Badge>
                    )}
                  </>
                }
                facts={[
                  when(at),
                  error,
                  attempts > 1 && counted(attempts, "attempt"),
                  error && dueAt && `next at ${when(dueAt)}`,
                  messageId,
                ]}
              >
                {!dueAt && (
                  <ActionButton
                    variant="quiet"
                    small
                    action={replayDeliveryAction.bind(null, id, deliveryId)}
                    done="It will be sent again"
                  >
                    Replay
                  </ActionButton>
                )}
              </Item>
            ))}
        </ItemList>
        {found.length > PAGE_SIZE && (
          <Link href={`?before=${found[PAGE_SIZE - 1]?.id}`} className="link mt-2 inline-block py-1">
            Earlier deliveries
          </Link>
        )}
      </Section>
    </div>
  );
}
