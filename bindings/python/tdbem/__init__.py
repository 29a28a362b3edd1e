"""Transient sound scattering by space-time Galerkin boundary elements."""
