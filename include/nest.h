/*
 * libnest: irregular 2D nesting without a heap, in bounded steps.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Call nest_init, add stock and parts, call nest_step until satisfied, call nest_finish, step until
 * NEST_STATE_DONE, and read the placements. They can also be read between any two steps.
 *
 * - A struct that starts with `size` must first be set by its `*_default` function, even if it only
 *   receives output. This lets later releases add fields.
 * - After an error the solver stays usable. Any call but nest_step has then changed nothing.
 * - Input is copied: no pointer but the memory block is kept after a call returns.
 * - There is no global state. Different solvers may run on different threads; one solver must not
 *   be in two calls at once.
 */

#ifndef NEST_H
#define NEST_H

/* Generated from src/ffi by scripts/header. Do not edit. */

#include <stddef.h>
#include <stdint.h>

/** The release of this header; see `nest_version`. */
#define NEST_VERSION "0.1.0"

/**
 * No value, in the fields that say so.
 */
#define NEST_NONE 4294967295

/**
 * The alignment of a memory block, in bytes.
 */
#define NEST_ALIGNMENT 8

/**
 * The most bytes in a message, with its terminating NUL.
 */
#define NEST_MESSAGE_BYTES 144

/**
 * The most parts in a job.
 */
#define NEST_MAX_PARTS 20000

/**
 * The most copies in a job: the sum of all demands.
 */
#define NEST_MAX_COPIES 60000

/**
 * The most vertices in one shape, over all its rings.
 */
#define NEST_MAX_VERTICES 20000

/**
 * The most listed angles of one part.
 */
#define NEST_MAX_ANGLES 360

/**
 * The most kinds of sheet.
 */
#define NEST_MAX_STOCKS 1000

/**
 * The most zones in a job.
 */
#define NEST_MAX_ZONES 4000

/**
 * The largest magnitude of a coordinate, a length, an angle, a bulge or a cost.
 */
#define NEST_MAX_MAGNITUDE 1e12

/**
 * Why a call was refused. The numbers never change; later releases may add more.
 */
enum nest_error
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The call succeeded.
   */
  NEST_OK = 0,
  /**
   * A pointer that is needed is null.
   */
  NEST_ERROR_NULL_POINTER = 1,
  /**
   * A pointer is not aligned for its type, or the memory block not to `NEST_ALIGNMENT`.
   */
  NEST_ERROR_MISALIGNED = 2,
  /**
   * A struct was not set by its `*_default` function.
   */
  NEST_ERROR_UNINITIALISED = 3,
  /**
   * A number is not one of its enumeration.
   */
  NEST_ERROR_BAD_ENUM = 4,
  /**
   * The handle did not come from `nest_init`, or its block was moved or overwritten.
   */
  NEST_ERROR_BAD_HANDLE = 5,
  /**
   * A bug in the library. The solver can still be read, but no longer changed or stepped.
   */
  NEST_ERROR_PANIC = 6,
  /**
   * The size given for a struct is not one that this release knows.
   */
  NEST_ERROR_STRUCT_SIZE = 7,
  /**
   * The memory block cannot hold the job; see `bytes_needed` in `nest_error_details`.
   */
  NEST_ERROR_MEMORY_TOO_SMALL = 10,
  /**
   * The call needs stock, and there is none yet.
   */
  NEST_ERROR_NO_STOCK = 11,
  /**
   * A step was asked for before any part was added.
   */
  NEST_ERROR_NO_PARTS = 12,
  /**
   * A job has one strip or any number of sheet stocks, never both.
   */
  NEST_ERROR_STOCK_CONFLICT = 13,
  /**
   * A length, cost or count is outside its range.
   */
  NEST_ERROR_BAD_VALUE = 14,
  /**
   * The Cargo feature for this request was left out of the build.
   */
  NEST_ERROR_UNSUPPORTED = 15,
  /**
   * A count or a number is past its `NEST_MAX_*` limit.
   */
  NEST_ERROR_LIMIT_EXCEEDED = 16,
  /**
   * The id is already in use.
   */
  NEST_ERROR_DUPLICATE_ID = 17,
  /**
   * No part, stock, copy or sheet has this id or index.
   */
  NEST_ERROR_NOT_FOUND = 18,
  /**
   * A number is NaN or infinite.
   */
  NEST_ERROR_NOT_FINITE = 20,
  /**
   * A ring has fewer than three distinct vertices, or two if it has an arc.
   */
  NEST_ERROR_TOO_FEW_VERTICES = 21,
  /**
   * A ring or a shape encloses nothing.
   */
  NEST_ERROR_ZERO_AREA = 22,
  /**
   * A ring crosses itself or another ring of its shape.
   */
  NEST_ERROR_SELF_CROSSING = 23,
  /**
   * A hole lies outside the material, or an outline inside it.
   */
  NEST_ERROR_RING_MISPLACED = 24,
  /**
   * The rings do not add up to the vertices given, or the first ring is a hole.
   */
  NEST_ERROR_BAD_RINGS = 25,
  /**
   * The part has too few copies that are neither fixed nor cancelled.
   */
  NEST_ERROR_DEMAND_EXCEEDED = 30,
  /**
   * The copy has no place in the current layout, or the layout is being checked after a change.
   */
  NEST_ERROR_NOT_PLACED = 31,
  /**
   * The part does not allow this rotation or mirroring.
   */
  NEST_ERROR_ORIENTATION_NOT_ALLOWED = 32,
  /**
   * A fixed part leaves its stock, lies on a zone or is too close to another fixed part.
   */
  NEST_ERROR_FIXED_CONFLICT = 33,
  /**
   * A sheet is given two different stocks, or more sheets are named than there are.
   */
  NEST_ERROR_SHEET_CONFLICT = 34,
  /**
   * The buffer cannot hold the checkpoint; see `bytes_needed` in `nest_error_details`.
   */
  NEST_ERROR_BUFFER_TOO_SMALL = 40,
  /**
   * The checkpoint ends early.
   */
  NEST_ERROR_CHECKPOINT_TRUNCATED = 41,
  /**
   * The bytes are not an intact checkpoint.
   */
  NEST_ERROR_CHECKPOINT_CORRUPT = 42,
  /**
   * The checkpoint was written by a later release.
   */
  NEST_ERROR_CHECKPOINT_VERSION = 43,
  /**
   * The checkpoint belongs to another job.
   */
  NEST_ERROR_CHECKPOINT_OTHER_JOB = 44,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_error nest_error;
#else
typedef uint32_t nest_error;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How far a solver has got.
 */
enum nest_state
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The job is new or has changed, and some copies have not been tried yet. Whatever is placed is valid.
   */
  NEST_STATE_PREPARING = 0,
  /**
   * There is a layout, and steps improve it.
   */
  NEST_STATE_SEARCHING = 1,
  /**
   * `nest_finish` was called, and the last refinement is under way.
   */
  NEST_STATE_FINISHING = 2,
  /**
   * Steps do nothing until the job changes: the solver has finished, or cannot do better.
   */
  NEST_STATE_DONE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_state nest_state;
#else
typedef uint32_t nest_state;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The method that improves the first layout. All but the first need the `papers` feature.
 */
enum nest_algorithm
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The combination that measures best.
   */
  NEST_ALGORITHM_AUTO = 0,
  /**
   * Guided coordinate descent on a raster.
   */
  NEST_ALGORITHM_GCDH = 1,
  /**
   * Iterated guided local search on exact polygons.
   */
  NEST_ALGORITHM_IGLS = 2,
  /**
   * Iterated local search with quasi-Newton separation.
   */
  NEST_ALGORITHM_ILSQN = 3,
  /**
   * Tabu thresholding with compaction by linear programming.
   */
  NEST_ALGORITHM_TABU_LP = 4,
  /**
   * Free rotation with separation lines.
   */
  NEST_ALGORITHM_SEPARATION_LINES = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_algorithm nest_algorithm;
#else
typedef uint32_t nest_algorithm;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Which positions along a line the raster search evaluates.
 */
enum nest_line_search
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * Chosen from the algorithm and the grid, never from the platform.
   */
  NEST_LINE_SEARCH_AUTO = 0,
  /**
   * Every position.
   */
  NEST_LINE_SEARCH_FULL = 1,
  /**
   * Only the edges and corners of the no-fit shapes that the line meets.
   */
  NEST_LINE_SEARCH_CORNERS = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_line_search nest_line_search;
#else
typedef uint32_t nest_line_search;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What has become of a copy.
 */
enum nest_copy_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * It is placed, and a later layout may move it.
   */
  NEST_COPY_PLACED = 0,
  /**
   * It is fixed or frozen, and never moves.
   */
  NEST_COPY_FIXED = 1,
  /**
   * It has not been tried since the job changed.
   */
  NEST_COPY_PENDING = 2,
  /**
   * The part fits no stock in any allowed orientation.
   */
  NEST_COPY_TOO_LARGE = 3,
  /**
   * There is no room left for it.
   */
  NEST_COPY_NO_ROOM = 4,
  /**
   * A step rejected the part's shape.
   */
  NEST_COPY_BAD_SHAPE = 5,
  /**
   * The caller cancelled it.
   */
  NEST_COPY_CANCELLED = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_copy_status nest_copy_status;
#else
typedef uint32_t nest_copy_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What an error is about.
 */
enum nest_subject
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  NEST_SUBJECT_NONE = 0,
  NEST_SUBJECT_PART = 1,
  NEST_SUBJECT_STOCK = 2,
  NEST_SUBJECT_ZONE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum nest_subject nest_subject;
#else
typedef uint32_t nest_subject;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * A job and its search. It lives inside the block given to `nest_init` and owns nothing else, so
 * there is no function to destroy it: free or reuse the block.
 */
typedef struct nest_solver nest_solver;

/**
 * Settings that hold for the life of a solver.
 */
typedef struct nest_options {
  uint32_t size;
  uint32_t stamp;
  /**
   * The least distance between two parts. Default: 0.
   */
  double spacing;
  /**
   * The least distance from a part to the edge of the stock or to a hole in it. Default: 0.
   */
  double margin;
  /**
   * Different seeds give different layouts. Default: 1.
   */
  uint64_t seed;
  /**
   * Cells across the strip or the sheets' height, at most. Default: 0, which lets the solver choose.
   */
  uint32_t cells;
  /**
   * A `nest_algorithm`. Default: auto.
   */
  uint32_t algorithm;
  /**
   * A `nest_line_search`. Default: auto.
   */
  uint32_t line_search;
  /**
   * Whether layouts are compacted on exact geometry. Default: 1. Without the `refine` feature it counts as 0.
   */
  uint32_t refine;
} nest_options;

/**
 * The counts that decide how much memory a job needs. All default to 0. Overestimates are safe.
 */
typedef struct nest_job_size {
  uint32_t size;
  uint32_t stamp;
  /**
   * Parts, whatever their demand.
   */
  uint32_t parts;
  /**
   * The sum of the parts' demands.
   */
  uint32_t copies;
  /**
   * The sum over parts of their angles (at least 1; 8 for free rotation), doubled for a part that may be mirrored.
   */
  uint32_t orientations;
  /**
   * Vertices of all parts, stocks and zones.
   */
  uint32_t vertices;
  /**
   * Kinds of sheet; 1 for a strip.
   */
  uint32_t stocks;
  /**
   * Zones, plus the rings of every sheet that is not a plain rectangle.
   */
  uint32_t obstacles;
  /**
   * Copies that are fixed, or that will be frozen.
   */
  uint32_t fixed;
} nest_job_size;

/**
 * A corner of a ring, and the edge that leaves it. Lengths are in any unit, the same for the whole job.
 */
typedef struct nest_vertex {
  double x;
  double y;
  /**
   * 0 for a straight edge to the next vertex. For an arc, tan(sweep / 4), positive counter-clockwise, as in DXF.
   */
  double bulge;
} nest_vertex;

/**
 * A closed ring, in either winding. It takes the next vertices of its shape.
 */
typedef struct nest_ring {
  uint32_t vertex_count;
  /**
   * 0 if the material is inside the ring.
   */
  uint32_t is_hole;
} nest_ring;

/**
 * The outline of a part, a sheet or a zone. Rings may touch but not cross.
 */
typedef struct nest_shape {
  const struct nest_vertex *vertices;
  size_t vertex_count;
  /**
   * For holes, or for several outlines that move as one. With no rings, the vertices form one outline.
   */
  const struct nest_ring *rings;
  size_t ring_count;
} nest_shape;

/**
 * A shape to cut, and how many times.
 */
typedef struct nest_part {
  uint32_t size;
  uint32_t stamp;
  /**
   * Unique among parts. Default: 0.
   */
  uint32_t id;
  /**
   * The number of copies. Default: 1.
   */
  uint32_t demand;
  /**
   * Whether it may take any angle; `angles` is then ignored. Default: 0.
   */
  uint32_t rotates_freely;
  /**
   * Whether it may be flipped over. Default: 0.
   */
  uint32_t allow_mirror;
  /**
   * Whether other parts may lie in its holes. Default: 1.
   */
  uint32_t fill_holes;
  /**
   * Higher is placed first when stock runs out. Default: 0.
   */
  int32_t priority;
  struct nest_shape shape;
  /**
   * The allowed angles, in degrees counter-clockwise. Default: none, which means 0 only.
   */
  const double *angles;
  size_t angle_count;
  /**
   * It may lie on zones of at least this quality. Default: `NEST_NONE`, on none.
   */
  uint32_t min_quality;
  /**
   * Leave it at 0.
   */
  uint32_t reserved;
} nest_part;

/**
 * A kind of sheet, of any outline.
 */
typedef struct nest_stock {
  uint32_t size;
  uint32_t stamp;
  /**
   * Unique among stocks. Default: 0.
   */
  uint32_t id;
  /**
   * How many sheets there are. Default: 1.
   */
  uint32_t count;
  /**
   * The cost of using one. Default: 1.
   */
  double cost;
  /**
   * In the coordinates that placements will use.
   */
  struct nest_shape shape;
} nest_stock;

/**
 * An area of the stock that only some parts may lie on. Parts may touch it.
 */
typedef struct nest_zone {
  uint32_t size;
  uint32_t stamp;
  /**
   * In the coordinates of the stock.
   */
  struct nest_shape shape;
  /**
   * The stock that has the zone. Default: 0, which is also the id of the strip.
   */
  uint32_t stock_id;
  /**
   * Open to parts whose `min_quality` is at most this. Default: 0, a defect or a clamp.
   */
  uint32_t quality;
  /**
   * The one sheet of the layout that has the zone, which then keeps its index and its stock.
   * Default: `NEST_NONE`, every sheet of the stock.
   */
  uint32_t sheet;
  /**
   * Leave it at 0.
   */
  uint32_t reserved;
} nest_zone;

/**
 * Where a copy lies. The part's coordinates as given are mirrored (x to -x), then rotated about the
 * origin, then translated. All fields default to 0.
 */
typedef struct nest_placement {
  uint32_t size;
  uint32_t stamp;
  uint32_t part_id;
  /**
   * A `nest_copy_status`. The fields below have a meaning only if it is placed or fixed.
   */
  uint32_t status;
  /**
   * The index of the sheet in the layout; 0 on a strip.
   */
  uint32_t sheet;
  /**
   * The stock of that sheet; 0 on a strip.
   */
  uint32_t stock_id;
  /**
   * Whether the part is flipped over.
   */
  uint32_t mirror;
  /**
   * Leave it at 0.
   */
  uint32_t reserved;
  /**
   * Degrees counter-clockwise.
   */
  double rotation;
  /**
   * The translation along the strip.
   */
  double x;
  /**
   * The translation across the strip.
   */
  double y;
} nest_placement;

/**
 * The figures of the best layout so far.
 */
typedef struct nest_status {
  uint32_t size;
  uint32_t stamp;
  /**
   * A `nest_state`.
   */
  uint32_t state;
  /**
   * Changes whenever the layout does.
   */
  uint32_t revision;
  /**
   * All copies ever added, cancelled ones too: the bound on a copy's index.
   */
  uint32_t copies;
  /**
   * Copies in the layout.
   */
  uint32_t placed;
  /**
   * Sheets in the layout; 1 on a strip that has anything on it.
   */
  uint32_t sheets;
  uint32_t reserved;
  /**
   * The length used of the strip or of the last sheet, with the margin.
   */
  double length;
  /**
   * The cost of the sheets in the layout.
   */
  double cost;
  /**
   * The area of the placed parts over that of the used stock, from 0 to 1.
   */
  double density;
  /**
   * Work done since `nest_init`.
   */
  uint64_t work;
} nest_status;

/**
 * All that is known about a refused call.
 */
typedef struct nest_error_details {
  uint32_t size;
  uint32_t stamp;
  /**
   * A `nest_error`.
   */
  uint32_t code;
  /**
   * A `nest_subject`.
   */
  uint32_t subject;
  /**
   * The id of the part or stock, or the index of the zone in the order added.
   */
  uint32_t subject_id;
  /**
   * The ring at fault, counted from 0 within its shape, or `NEST_NONE`.
   */
  uint32_t ring;
  /**
   * The vertex at fault or the one that starts the edge at fault, counted from 0 within its ring, or `NEST_NONE`.
   */
  uint32_t vertex;
  /**
   * The size that would do for the job so far when a block or a buffer is too small, or else 0.
   */
  uint32_t bytes_needed;
  /**
   * The cause and the place in English, ending in a NUL.
   */
  char message[NEST_MESSAGE_BYTES];
} nest_error_details;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The release of the library, such as "0.1.0". The string is static.
 */
const char *nest_version(void);

/**
 * Sets every field to its default. `size` is `sizeof(nest_options)`.
 */
nest_error nest_options_default(struct nest_options *options, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_job_size)`.
 */
nest_error nest_job_size_default(struct nest_job_size *job_size, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_part)`.
 */
nest_error nest_part_default(struct nest_part *part, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_stock)`.
 */
nest_error nest_stock_default(struct nest_stock *stock, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_zone)`.
 */
nest_error nest_zone_default(struct nest_zone *zone, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_placement)`.
 */
nest_error nest_placement_default(struct nest_placement *placement, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_status)`.
 */
nest_error nest_status_default(struct nest_status *status, size_t size);

/**
 * Sets every field to its default. `size` is `sizeof(nest_error_details)`.
 */
nest_error nest_error_details_default(struct nest_error_details *details, size_t size);

/**
 * Stores the smallest block that is accepted for a job of this size. More memory buys a finer
 * grid and a larger cache, and so denser layouts.
 */
nest_error nest_memory_needed(const struct nest_job_size *job_size, size_t *bytes);

/**
 * Sets up a solver in `memory` and stores its handle in `*solver`, or null if it fails.
 *
 * The block need not be cleared. It must be aligned to `NEST_ALIGNMENT`, and stay in place and untouched while the
 * solver is in use. At most 2 GiB of it is used. `details` may be null; otherwise it receives the reason for a
 * failure.
 */
nest_error nest_init(void *memory,
                     size_t bytes,
                     const struct nest_options *options,
                     struct nest_solver **solver,
                     struct nest_error_details *details);

/**
 * The message of the last call on this solver that failed, or "" if none has. It names the cause
 * and the place, and is valid until the next call on the solver. Never null.
 */
const char *nest_error_message(const struct nest_solver *solver);

/**
 * Describes the last call on this solver that failed. The code is `NEST_OK` if none has.
 */
nest_error nest_get_error(const struct nest_solver *solver, struct nest_error_details *details);

/**
 * Makes the stock a strip: x grows from 0 and y lies between 0 and `height`. Its stock id is 0.
 */
nest_error nest_set_strip(struct nest_solver *solver, double height);

/**
 * Adds a kind of sheet. The solver seeks the least total cost, then the largest remnant on the last sheet.
 */
nest_error nest_add_stock(struct nest_solver *solver, const struct nest_stock *stock);

/**
 * Adds a defect, a clamp or a quality zone to stock added earlier. Copies that are not fixed read
 * as pending until the next steps have moved them off it.
 */
nest_error nest_add_zone(struct nest_solver *solver, const struct nest_zone *zone);

/**
 * Adds a part, before the first step or between any two. Its copies take the next `demand` indices.
 * Takes time linear in the vertices and the demand.
 */
nest_error nest_add_part(struct nest_solver *solver, const struct nest_part *part);

/**
 * Fixes one copy of a part added earlier. Its sheet keeps its index and its stock.
 */
nest_error nest_add_fixed(struct nest_solver *solver, const struct nest_placement *placement);

/**
 * Fixes the copy with this index where the best layout has it, for instance because it has been cut.
 */
nest_error nest_freeze(struct nest_solver *solver, uint32_t copy);

/**
 * Cancels `count` copies of a part that are not fixed, unplaced ones first. Indices do not change.
 */
nest_error nest_cancel(struct nest_solver *solver, uint32_t part_id, uint32_t count);

/**
 * Warm start. The next steps check these placements on exact geometry, drop those that break a
 * rule, and go on from the rest unless the solver has a better layout. Entries whose status is
 * neither placed nor fixed are skipped, so a layout can be passed as it was read.
 */
nest_error nest_suggest(struct nest_solver *solver, const struct nest_placement *placements, size_t count);

/**
 * Does about `work` units of work, and stores the new state in `*state` unless that is null.
 * What a step overruns is taken from the next, so only the total matters to the result.
 *
 * Faults that take more than linear time to find are returned here, each once. A shape that
 * crosses itself is then left out, a fixed copy in conflict is set free, and steps go on.
 */
nest_error nest_step(struct nest_solver *solver, uint64_t work, nest_state *state);

/**
 * Ends the search. Keep stepping until `NEST_STATE_DONE`: those steps complete the first layout if
 * there is none, and refine the best. A change to the job starts the search again.
 */
nest_error nest_finish(struct nest_solver *solver);

/**
 * Reads the figures of the best layout so far.
 */
nest_error nest_get_status(struct nest_solver *solver, struct nest_status *status);

/**
 * Reads where a copy lies in the best layout so far, or why it has no place. Copies are numbered
 * from 0 in the order added.
 */
nest_error nest_get_placement(struct nest_solver *solver, uint32_t copy, struct nest_placement *placement);

/**
 * Reads the stock id of a sheet of the best layout. A sheet before one with a fixed part may be empty.
 */
nest_error nest_get_sheet_stock(struct nest_solver *solver, uint32_t sheet, uint32_t *stock_id);

/**
 * Stores a size in bytes that holds any checkpoint of the job as it is now.
 */
nest_error nest_checkpoint_size(struct nest_solver *solver, size_t *bytes);

/**
 * Writes the best layout, with its frozen and cancelled copies, and stores its length in `*length`.
 * The bytes are versioned, checksummed and the same on every platform. Takes time linear in the copies.
 */
nest_error nest_save_checkpoint(struct nest_solver *solver, void *buffer, size_t capacity, size_t *length);

/**
 * Offers the layout of a checkpoint of the same job, from any platform, memory size or seed. The
 * next steps go on from it unless the solver has a better one. Bytes after the checkpoint are ignored.
 *
 * This is also how solvers on several threads share their progress.
 */
nest_error nest_load_checkpoint(struct nest_solver *solver, const void *checkpoint, size_t length);

/**
 * Firmware defines this; no other build calls it. A library built with the `panic-hook` feature
 * calls it on finding a bug in itself, with the place in its source. It must not return.
 */
extern void nest_panic_hook(const char *file, uint32_t line);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NEST_H */
