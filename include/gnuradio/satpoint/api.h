// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_satpoint_EXPORTS
#define SATPOINT_API __GR_ATTR_EXPORT
#else
#define SATPOINT_API __GR_ATTR_IMPORT
#endif
