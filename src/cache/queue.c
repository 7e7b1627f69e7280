/*
 * queue.c
 *	  The priority queues by which policies order the entries.
 *
 * The server's binaryheap holds local pointers, and cannot move an item.
 */
#include "postgres.h"

#include "cache/queue.h"

#define FIRST_CAPACITY 64

typedef struct QueueItem
{
	double priority;
	uint64 placed_at;
	dsa_pointer entry;
} QueueItem;

static void
grow(Queue *queue)
{
	int capacity = Max(FIRST_CAPACITY, 2 * queue->capacity);
	dsa_pointer items = shared_allocate(capacity * sizeof(QueueItem));

	if (queue->count > 0)
		memcpy(shared_address(items), shared_address(queue->items),
			   queue->count * sizeof(QueueItem));
	shared_free(queue->items);
	queue->items = items;
	queue->capacity = capacity;
}

/* A policy may move any entry to either queue. */
void
queues_reserve(void)
{
	Queue *queues = shared.control->queues;
	int total = 0;

	for (int id = 0; id < QUEUE_COUNT; id++)
		total += queues[id].count;
	for (int id = 0; id < QUEUE_COUNT; id++)
	{
		if (queues[id].capacity <= total)
			grow(&queues[id]);
	}
}

static inline bool
precedes(const QueueItem *a, const QueueItem *b)
{
	return a->priority < b->priority ||
		   (a->priority == b->priority && a->placed_at < b->placed_at);
}

static void
set_item(QueueItem *items, int position, QueueItem item)
{
	items[position] = item;
	((Entry *) shared_address(item.entry))->position = position;
}

/* Puts the item into the hole, after moving that up or down to suit it. */
static void
sift(Queue *queue, int hole, QueueItem item)
{
	QueueItem *items = shared_address(queue->items);

	while (hole > 0 && precedes(&item, &items[(hole - 1) / 2]))
	{
		set_item(items, hole, items[(hole - 1) / 2]);
		hole = (hole - 1) / 2;
	}
	for (int child = 2 * hole + 1; child < queue->count; child = 2 * hole + 1)
	{
		if (child + 1 < queue->count &&
			precedes(&items[child + 1], &items[child]))
			child++;
		if (!precedes(&items[child], &item))
			break;
		set_item(items, hole, items[child]);
		hole = child;
	}
	set_item(items, hole, item);
}

void
queue_remove(Entry *entry)
{
	Queue *queue = &shared.control->queues[entry->queue];
	QueueItem *items = shared_address(queue->items);

	if (entry->position == NOT_QUEUED)
		return;
	queue->bytes -= entry->charged;
	if (entry->position < --queue->count)
		sift(queue, entry->position, items[queue->count]);
	entry->position = NOT_QUEUED;
}

void
queue_place(Entry *entry, QueueId id, double priority)
{
	Queue *queue = &shared.control->queues[id];

	if (entry->queue != id)
		queue_remove(entry);
	if (entry->position == NOT_QUEUED)
	{
		Assert(queue->count < queue->capacity);
		entry->queue = id;
		entry->position = queue->count++;
		queue->bytes += entry->charged;
	}
	sift(queue, entry->position,
		 (QueueItem){priority, ++shared.control->clock, entry->self});
}

Entry *
queue_entry(QueueId id, int position)
{
	const Queue *queue = &shared.control->queues[id];
	const QueueItem *items = shared_address(queue->items);

	return position < queue->count ? shared_address(items[position].entry)
								   : NULL;
}

double
queue_priority(const Entry *entry)
{
	const QueueItem *items =
		shared_address(shared.control->queues[entry->queue].items);

	return items[entry->position].priority;
}
