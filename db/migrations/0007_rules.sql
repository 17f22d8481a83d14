ALTER TABLE "group_change" ADD COLUMN "by_rule" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "filter" text;--> statement-breakpoint
CREATE INDEX "group_with_filter" ON "grp" USING btree ("id") WHERE "grp"."filter" is not null and not "grp"."deleted";