"""Is a policy wired correctly? Its response on a still deck, and the usual mistakes."""
