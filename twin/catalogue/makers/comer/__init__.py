"""Comer's PG planetary and PGA bevel-planetary units."""
