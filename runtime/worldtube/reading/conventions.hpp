#pragma once

#include "nullcone/runtime/worldtube/reading/joined_segments.hpp"

namespace nullcone::runtime {

// What a file's numbers mean but do not say. Each function sets the segments' conventions, and adds
// to the notes or the problems of `summary`.

void settle_radius(JoinedSegments& joined, const WorldtubeOptions& options,
                   WorldtubeSummary& summary);

/// Needs the radius.
void settle_m_order(JoinedSegments& joined, Segment& segment, const WorldtubeOptions& options,
                    WorldtubeSummary& summary);

/// Needs the order of m in every segment.
void settle_h_meaning(JoinedSegments& joined, Segment& segment, const WorldtubeOptions& options,
                      WorldtubeSummary& summary);

void settle_normalization(Segment& segment, const WorldtubeOptions& options,
                          WorldtubeSummary& summary);

/// The Bondi-Sachs data that a row stands for, with modes up to the l_max of `sphere`.
BondiData interpret(WorldtubeRow row, const Segment::Conventions& conventions,
                    const GaussSphere& sphere);

}  // namespace nullcone::runtime
